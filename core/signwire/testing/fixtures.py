"""The pytest plugin: a virtual sign for applications, and the option for a real one."""

import contextlib
from collections.abc import Callable, Iterator

import pytest

import signwire

pytest.register_assert_rewrite(
    *(
        f"signwire.testing.{name}"
        for name in ("abilities", "content", "harmless", "motion", "protocol", "rig", "zones")
    )
)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--sign-url", help="run signwire's harmless tests on the sign at this URL")


@pytest.fixture
def virtual_sign() -> Iterator[Callable[[str], signwire.BlockingDisplay]]:
    """Opens a virtual sign like the one at a URL. Its `virtual` has `text()` and `image()`.

    Whatever transport the URL names, nothing is sent to it.
    """
    with contextlib.ExitStack() as signs:

        def open_virtual(url: str) -> signwire.BlockingDisplay:
            driver, _, rest = url.partition("+")
            twin = f"{driver}+emu://{''.join(rest.partition('?')[1:])}"
            return signs.enter_context(signwire.open(url if rest.startswith("emu:") else twin))

        yield open_virtual
