"""Methods for the card's settings and state."""

from __future__ import annotations

import ipaddress
from collections.abc import Sequence
from datetime import datetime, time
from typing import cast

from signwire import InputError, sdk
from signwire_cpower import codec
from signwire_cpower.client.session import Commands
from signwire_cpower.codec.envelope import PACKET_SIZE
from signwire_cpower.options import options_of, parse_id_code


class SettingCommands(Commands):
    async def ping(self) -> None:
        """Make the card answer."""
        await self.session.ping()

    async def echo(self, data: bytes) -> bytes:
        """Have the card send `data` back, to test the line."""
        if len(data) > PACKET_SIZE:
            raise InputError(f"an echo takes up to {PACKET_SIZE} bytes, not {len(data)}.")
        return cast(bytes, (await self.session.ask(codec.status.Echo(payload=data))).payload)

    async def restart(self) -> None:
        """Restart the hardware, which loses the live content."""
        await self.session.tell(codec.settings.Restart(), what="restart")

    async def restart_app(self) -> None:
        """Restart the card's program, which loses the live content."""
        await self.session.tell(codec.settings.RestartApp())

    async def version(self) -> codec.status.Version:
        """The card's type and its main versions."""
        return cast("codec.status.Version", await self.session.ask(codec.status.QueryVersion()))

    async def all_versions(self) -> dict[str, str]:
        """The version of each part of the firmware."""
        reply: codec.status.AllVersions = await self.session.ask(
            codec.status.QueryAllVersions(), what="tell its versions"
        )
        return reply.by_part()

    async def playing(self) -> codec.status.Playing:
        """How many programs the card has, and which one plays."""
        reply = await self.session.ask(codec.status.QueryPlaying(), what="tell what it plays")
        return cast("codec.status.Playing", reply)

    async def play_status(self) -> codec.status.PlayStatus:
        """Which program plays, and for how long it has. Older firmware may lack this."""
        reply = await self.session.ask(codec.status.QueryPlayStatus(), what="tell its play status")
        return cast("codec.status.PlayStatus", reply)

    async def take_screenshot(self) -> codec.screenshot.Screenshot:
        """Have the card keep a picture of its screen, and tell its size and colours."""
        reply = await self.session.ask(codec.screenshot.TakeScreenshot(), what="take a screenshot")
        return cast("codec.screenshot.Screenshot", reply)

    async def screenshot_piece(self, number: int) -> codec.screenshot.Piece:
        """The piece of the last screenshot with this `number`. They count from 1."""
        read = codec.screenshot.ReadScreenshot(number=number)
        reply = await self.session.ask(read, what="send its screenshot")
        return cast("codec.screenshot.Piece", reply)

    async def fonts(self) -> codec.status.Fonts:
        """The font sizes that the card has, as masks."""
        reply = await self.session.ask(codec.status.QueryFonts(), what="tell its fonts")
        return cast("codec.status.Fonts", reply)

    async def sensors(self) -> codec.status.Sensors | codec.status.SensorsAsText:
        """Temperature and humidity, with their adjustments."""
        return cast("codec.status.Sensors", await self.session.ask(codec.status.QuerySensors()))

    async def clock(self) -> datetime | None:
        """The card's date and time, or None if they make no sense."""
        reply = await self.session.ask(codec.settings.QueryTime(), what="read its clock")
        return cast("datetime | None", reply.when)

    async def set_clock(self, when: datetime) -> None:
        """Set the card's date and time to `when`."""
        await self.session.tell(codec.settings.SetTime(when=when), what="set its clock")

    async def brightness(self) -> tuple[int | None, ...]:
        """The level from 0 to 31 for each hour, or None where the light sensor decides."""
        query = codec.settings.QueryBrightness()
        return tuple((await self.session.ask(query, what="tell its brightness")).levels)

    async def set_brightness(self, levels: int | Sequence[int | None]) -> None:
        """Set `levels`: one from 0 to 31, or 24 by the hour with None for the light sensor."""
        hourly = tuple(levels) if isinstance(levels, Sequence) else (levels,) * codec.settings.HOURS
        command = codec.settings.SetBrightness(levels=hourly)
        await self.session.tell(command, what="set its brightness")

    async def use_light_sensor(self) -> None:
        """Leave the brightness to the light sensor all day."""
        await self.set_brightness([None] * codec.settings.HOURS)

    async def power(self) -> codec.settings.Power:
        """Whether the screen is lit, and the times at which it switches."""
        reply = await self.session.ask(codec.settings.QueryPower(), what="tell its power")
        return cast("codec.settings.Power", reply)

    async def set_power(self, on: bool) -> None:
        """Switch the screen `on` or off."""
        await self.session.tell(codec.settings.SetPower(lit=on))

    async def power_schedule(self) -> codec.settings.PowerSchedule:
        """The times at which the screen goes on and off each day."""
        query = codec.settings.QueryPowerSchedule()
        reply = await self.session.ask(query, what="tell its schedule")
        return cast("codec.settings.PowerSchedule", reply)

    async def set_power_schedule(self, on: time, off: time) -> None:
        """Switch the screen `on` and `off` each day. With equal times it is always on."""
        command = codec.settings.SetPowerSchedule(on=on, off=off)
        await self.session.tell(command, what="set its schedule")

    async def network(self) -> codec.settings.Network:
        """The card's IP settings and its ID code."""
        reply = await self.session.ask(codec.settings.QueryNetwork(), what="tell its network")
        return cast("codec.settings.Network", reply)

    @sdk.destructive
    async def set_network(
        self, ip: str, gateway: str, mask: str, *, port: int = 5200, id_code: str | None = None
    ) -> None:
        """Change the card's `ip`, `gateway`, `mask` and `port`.

        Without an `id_code`, the URL's is kept.
        """
        try:
            interface = ipaddress.IPv4Interface(f"{ip}/{mask}")
        except ValueError as error:
            raise InputError(f"{ip!r} and {mask!r} are no address and mask: {error}.") from None
        kept = options_of(self.session.channel.url).id_code
        command = codec.settings.SetNetwork(
            ip=ip,
            gateway=gateway,
            mask=str(interface.netmask),
            port=port,
            id_code=kept if id_code is None else parse_id_code(id_code),
        )
        await self.session.tell(command, what="take the network settings")

    async def serial_port(self) -> codec.settings.SerialPort:
        """The card's ID and baud rate."""
        reply = await self.session.ask(codec.settings.QuerySerialPort(), what="tell its ID")
        return cast("codec.settings.SerialPort", reply)

    @sdk.destructive
    async def set_serial_port(self, card_id: int, baud: int) -> None:
        """Change the `card_id` and the `baud` rate. Open the sign again with the new ones."""
        command = codec.settings.SetSerialPort(card_id=card_id, baud=baud)
        await self.session.tell(command, what="take the ID and baud rate")
