"""The bytes of NTCIP, with no I/O. The client, the virtual sign and the decoder share them."""
