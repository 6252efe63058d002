"""Room for a fleet's connections."""

import contextlib
import sys

_SPARE_DESCRIPTORS = 256


def allow_descriptors(count: int) -> None:
    """Raise the soft limit on open files, which is often 1024, as far as the fleet needs."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        needed = 2 * count + _SPARE_DESCRIPTORS
        needed = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        if soft != resource.RLIM_INFINITY and soft < needed:
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
