"""The values that all the rest speak in."""
