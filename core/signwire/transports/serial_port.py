"""Serial ports, local or by RFC 2217. pyserial blocks, so it runs on threads of its own."""

import asyncio
import contextlib
import errno
import os
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import ClassVar

import attrs
import serial

from signwire.drivers.options import Options, option
from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError
from signwire.inputs import parse
from signwire.transports.base import Receiver, Transport
from signwire.transports.serial_lines import open_receiving, shut_out, write_switched

_POLL_SECONDS = 0.05
_FLUSH_SECONDS = 2


class _Worker:
    """One opening of a port: a thread that opens, writes and closes it, and one that reads."""

    def __init__(
        self, open_port: Callable[[], serial.Serial], receiver: Receiver, sending_level: bool | None
    ) -> None:
        self.opened: Future[None] = Future()
        self.closed: Future[None] = Future()
        for future in (self.opened, self.closed):
            future.set_running_or_notify_cancel()  # The thread cannot be stopped by a cancel.
        self.outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self.receiver: Receiver | None = receiver
        self.port: serial.Serial | None = None
        self._loop = asyncio.get_running_loop()
        self._reading, self._sending_level = True, sending_level
        self.thread = threading.Thread(
            target=self._run, args=[open_port], name="signwire-serial", daemon=True
        )
        self.thread.start()

    def _run(self, open_port: Callable[[], serial.Serial]) -> None:
        try:
            self.port = port = open_port()
        except Exception as error:  # pyserial raises OSError, ValueError and termios.error.
            self.opened.set_exception(error)
            self.closed.set_result(None)
            return
        shut_out(port, others=True)
        self.opened.set_result(None)
        reader = threading.Thread(
            target=self._read, args=[port], name="signwire-serial", daemon=True
        )
        reader.start()
        try:
            while (data := self.outbox.get()) is not None:
                if self._sending_level is None:
                    port.write(data)
                else:
                    write_switched(port, data, sending_level=self._sending_level)
        except Exception as error:
            self._report(error)
        self._reading = False
        with contextlib.suppress(Exception):
            port.cancel_read()
        reader.join()
        with contextlib.suppress(Exception):
            shut_out(port, others=False)
            port.close()
        self.closed.set_result(None)

    def _read(self, port: serial.Serial) -> None:
        try:
            while self._reading:
                if data := port.read(1):
                    self._report(data + port.read(port.in_waiting))
                elif self._loop.is_closed():  # Nobody is left to close the port.
                    self.outbox.put(None)
        except Exception as error:
            self._report(error)

    def _report(self, event: bytes | Exception) -> None:
        with contextlib.suppress(RuntimeError):  # The loop has ended.
            self._loop.call_soon_threadsafe(self._deliver, event)

    def _deliver(self, event: bytes | Exception) -> None:
        if self.receiver is None:
            return
        if isinstance(event, bytes):
            self.receiver.received(event)
        else:
            receiver, self.receiver = self.receiver, None
            # Let go at once: an adapter that comes back gets its old name only if that is free.
            self.outbox.put(None)
            receiver.lost("the port has gone; was the adapter unplugged?")


@attrs.frozen(kw_only=True)
class SerialOptions(Options):
    #: The level that makes an RS-485 adapter send, for one that does not switch by itself.
    rts: str | None = option(None, parse.one_of("high", "low"))


class SerialTransport(Transport):
    """A serial port at 8N1, held exclusively."""

    serial_line = True
    url_options: ClassVar[type[Options]] = SerialOptions

    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        self.baud = self.baud or url.driver.bauds[0]
        self._worker: _Worker | None = None
        rts = getattr(url.transport_options, "rts", None)
        self._sending_level = None if rts is None else rts == "high"

    @classmethod
    def key(cls, url: SignURL) -> Hashable:
        name = cls._device(url)
        return "serial", os.path.realpath(name) if "/" in name else name.upper()

    @staticmethod
    def _device(url: SignURL) -> str:
        if not url.where:
            raise InputError(
                "serial:// takes a port, such as serial:///dev/ttyUSB0 or serial://COM3."
            )
        return url.where if os.name == "posix" else url.where.strip("/")

    def _open_port(self) -> serial.Serial:
        device, level = self._device(self.url), self._sending_level
        port = serial.Serial(
            device if level is None else None, self.baud or 0, timeout=_POLL_SECONDS, exclusive=True
        )
        if level is not None:
            port.port = device
            open_receiving(port, sending_level=level)
        return port

    def _explain(self, error: Exception) -> str:
        code, words = getattr(error, "errno", None), str(error)
        # Windows reports a port that is in use as "access denied".
        if code in (errno.EBUSY, errno.EAGAIN) or (os.name == "nt" and "PermissionError" in words):
            return "the port is busy. Close the other program that has it open."
        if code == errno.EACCES:
            return (
                "no permission to open the port. Add your user to its group "
                "(sudo usermod -aG dialout $USER) and log in again."
            )
        if code == errno.ENOENT or "FileNotFoundError" in words:
            return (
                "there is no such port. Check that the adapter is plugged in; "
                "'python -m serial.tools.list_ports' lists the ports."
            )
        return f"the port cannot be opened: {words}."

    async def open(self, receiver: Receiver, timeout: float) -> None:
        self._worker = worker = _Worker(self._open_port, receiver, self._sending_level)
        try:
            await asyncio.wrap_future(worker.opened)
        except BaseException as error:
            await self.close()
            if isinstance(error, Exception):
                raise LinkError(self._explain(error)) from None
            raise

    def write(self, data: bytes) -> None:
        assert self._worker is not None
        self._worker.outbox.put(data)

    async def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker is None:
            return
        worker.receiver = None
        worker.outbox.put(None)
        done, _ = await asyncio.wait([asyncio.wrap_future(worker.closed)], timeout=_FLUSH_SECONDS)
        if done:
            worker.thread.join()
        elif worker.port:
            with contextlib.suppress(Exception):
                worker.port.cancel_write()


class Rfc2217Transport(SerialTransport):
    """A port on a serial server that lets us set its baud rate."""

    may_go_dead = True
    url_options = Options

    @classmethod
    def key(cls, url: SignURL) -> Hashable:
        return "rfc2217", url.endpoint(None)

    def _open_port(self) -> serial.Serial:
        # Servers whose port has no modem lines never confirm them, and no sign uses them.
        address = f"rfc2217://{self.url.where.rstrip('/')}?ign_set_control"
        return serial.serial_for_url(address, self.baud or 0, timeout=_POLL_SECONDS)

    def _explain(self, error: Exception) -> str:
        cause = str(error).rpartition("ign_set_control: ")[2]
        return f"the serial server cannot be used: {cause}. Is its port free and set to RFC 2217?"
