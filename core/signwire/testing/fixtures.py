"""The pytest plugin: a virtual sign for applications, and the option for a real one.

pytest loads it in every project that has signwire installed, so it must import nothing heavy.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator, Iterator

import pytest

import signwire

_SHORT_OPTION = "--sign-url"

pytest.register_assert_rewrite(
    *(
        f"signwire.testing.{name}"
        for name in ("abilities", "content", "harmless", "motion", "protocol", "rig", "zones")
    )
)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--signwire-url", help="run signwire's harmless tests on the sign at this URL")


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(parser: pytest.Parser, args: list[str]) -> Generator[None]:
    """Take the short spelling only if it is used, and the project has no such option itself."""
    yield
    if any(each.partition("=")[0] == _SHORT_OPTION for each in args):
        _, unclaimed = parser.parse_known_and_unknown_args(args)
        if any(each.partition("=")[0] == _SHORT_OPTION for each in unclaimed):
            parser.addoption(_SHORT_OPTION, dest="signwire_url")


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
