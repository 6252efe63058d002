"""Pixels from plain values.

Text for a font card needs only `canvas` and `typeset`. The rest loads Pillow, so import it late.
"""
