"""A virtual sign. It is strict, so that a client's mistake does not pass."""
