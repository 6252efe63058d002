"""What pyserial leaves undone on a local port."""

import contextlib
import sys
import time

import serial

from signwire.model.timing import BITS_A_BYTE


def shut_out(port: serial.Serial, *, others: bool) -> None:
    """pyserial's own lock binds only programs that look for it. Windows never shares a port."""
    if sys.platform != "win32":
        import fcntl
        import termios

        with contextlib.suppress(OSError):  # A port on a serial server has no descriptor.
            fcntl.ioctl(port.fileno(), termios.TIOCEXCL if others else termios.TIOCNXCL)


def open_receiving(port: serial.Serial, *, sending_level: bool) -> None:
    """Open a port whose RTS line switches an RS-485 adapter, without taking the bus."""
    port.rts = not sending_level
    port.open()
    try:
        port.rts = not sending_level  # Opening hides that a port has no such line.
    except OSError:
        port.close()
        raise serial.SerialException("it has no RTS line, so leave out the option rts") from None


def write_switched(port: serial.Serial, data: bytes, *, sending_level: bool) -> None:
    """Take the bus with RTS, and let go as soon as the last bit has left."""
    port.rts = sending_level
    try:
        # A USB adapter says that it is done while its own buffer is still full.
        gone = time.perf_counter() + len(data) * BITS_A_BYTE / port.baudrate
        port.write(data)
        if sys.platform != "win32":  # There it polls every 50 ms, and the reply would be missed.
            port.flush()
        time.sleep(max(0.0, gone - time.perf_counter()))
    finally:
        port.rts = not sending_level
