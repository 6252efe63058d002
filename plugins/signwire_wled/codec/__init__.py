"""What goes to and from a device, with no I/O: pixels by DDP, and all else by HTTP."""
