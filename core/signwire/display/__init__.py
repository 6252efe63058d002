"""One sign: what users call, what a driver implements, and the work between."""
