"""The command line. Every command comes through the plugin hook, and is imported when used."""

import contextlib
import io
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from datetime import datetime

import click

from signwire.cli.output import complain, exit_status
from signwire.drivers.registry import registry
from signwire.errors import PluginError, SignError

_INTERRUPTED = 130


def _keep_tracebacks(context: click.Context, parameter: click.Parameter, value: bool) -> None:
    if value:
        context.obj["debug"] = True


def _tell_all(context: click.Context, parameter: click.Parameter, value: bool) -> None:
    if value:
        logging.getLogger("signwire").setLevel(logging.DEBUG)


_SHARED_FLAGS = (
    (("--debug",), _keep_tracebacks, "Show a traceback on failure."),
    (("-v", "--verbose"), _tell_all, "Tell of connections, retries and what is sent."),
)


def _add_flags(command: click.Command) -> click.Command:
    """Give a command and its subcommands the shared flags, unless they have their own."""
    taken = {name for each in command.params for name in (*each.opts, f"--{each.name}")}
    for names, callback, words in _SHARED_FLAGS:
        if taken.isdisjoint(names):
            flag = click.Option(
                names,
                is_flag=True,
                is_eager=True,
                expose_value=False,
                callback=callback,
                help=words,
            )
            command.params.append(flag)
    for each in getattr(command, "commands", {}).values():
        _add_flags(each)
    return command


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in registry().names("commands") if _loads(name)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        return _add_flags(registry().get("commands", cmd_name))


def _loads(name: str) -> bool:
    with contextlib.suppress(PluginError):
        return bool(registry().get("commands", name))
    return False


@_add_flags
@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="signwire")
def cli() -> None:
    """One interface to LED signs of any vendor. Try: signwire demo

    TARGET is a URL, DRIVER+TRANSPORT://WHERE?OPTIONS. With --fleet FILE, or SIGNWIRE_FLEET, it is
    a name, a group or all. The exit status is 0 when done, 1 if a sign failed, 2 for bad input,
    and 3 if a part of a fleet failed.
    """


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.DEBUG:
            complain(record.getMessage(), "warning" if record.levelno > logging.INFO else "note")
        else:
            at = datetime.fromtimestamp(record.created).time().isoformat("milliseconds")
            complain(record.getMessage(), f"{at} {record.name.removeprefix('signwire.signs.')}")


@contextlib.contextmanager
def _reporting() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log, handler = logging.getLogger("signwire"), _Warnings()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)


def main(arguments: Sequence[str] | None = None) -> None:
    settings = {"debug": False}
    try:
        with _reporting():
            status = cli.main(
                arguments,
                "signwire",
                standalone_mode=False,
                obj=settings,
                windows_expand_args=False,
            )
            sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        status = error.exit_code
    except click.Abort:
        status = _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except Exception as error:
        if settings["debug"]:
            raise
        known = isinstance(error, SignError)
        complain(str(error) if known else f"{error!r}. Run it with --debug to see where.")
        status = exit_status(error)
    sys.exit(status if isinstance(status, int) else 0)
