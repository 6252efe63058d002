"""The card's state and its settings."""

from __future__ import annotations

from datetime import datetime, time

from signwire import InputError
from signwire.sdk import destructive
from signwire_bx5k import codec
from signwire_bx5k.client.session import Session
from signwire_bx5k.codec.frame import ALL_CARDS, CARDS, TCP_PORT
from signwire_onbon.fields import Timer

_NOWHERE = "0.0.0.0"


class SettingCommands(Session):
    async def read_status(self) -> codec.status.Status:
        """Read the power, brightness, clock, and what is playing."""
        return await self._ask(codec.status.ReadStatus(), codec.status.Status)

    async def read_parameters(self) -> codec.status.Parameters:
        """Read the model, the address and the panel's parameters."""
        return await self._ask(codec.status.ReadParameters(), codec.status.Parameters)

    async def read_firmware(self) -> codec.status.Firmware:
        """Read the firmware's name and version."""
        return await self._ask(codec.status.ReadFirmware(), codec.status.Firmware)

    async def set_clock(self, when: datetime) -> None:
        """Set the card's clock to `when`."""
        await self._tell(codec.settings.SetClock(clock=when))

    async def set_power(self, on: bool) -> None:
        """Switch the screen `on` or off, until the power schedule next does."""
        await self._tell(codec.settings.SetPower(on=on))

    async def set_power_schedule(self, periods: tuple[tuple[time, time], ...]) -> None:
        """Set up to three `periods`, each a time to switch on and one to switch off on that day.

        In JSON: [["08:00", "18:00"]].
        """
        timers = tuple(Timer(on=on, off=off) for on, off in periods)
        await self._tell(codec.settings.SetPowerSchedule(timers=timers))

    async def cancel_power_schedule(self) -> None:
        """Stop switching the screen by the time of day."""
        await self._tell(codec.settings.CancelPowerSchedule())

    async def set_brightness(self, level: int) -> None:
        """Set the brightness to a `level` from 0 to 15."""
        await self._tell(codec.settings.SetBrightness(level=level))

    async def set_brightness_schedule(self, levels: tuple[int, ...]) -> None:
        """Set `levels` of brightness from 0 to 15, one for each of the day's 48 half hours."""
        await self._tell(codec.settings.SetBrightness(timed=True, levels=levels))

    async def set_startup_info(self, shown: bool) -> None:
        """Choose whether the card's own details are `shown` at power-up."""
        await self._tell(codec.settings.SetStartupInfo(shown=shown))

    async def set_startup_wait(self, duration: int) -> None:
        """Set the `duration` of the wait at power-up, in a unit that no source gives."""
        await self._tell(codec.settings.SetStartupWait(time=duration))

    async def run_screen_test(self, duration: int) -> None:
        """Start the card's test of the LEDs, for a `duration` in a unit that no source gives."""
        await self._tell(codec.settings.RunScreenTest(time=duration))

    async def write_client_info(self, text: str, *, overwrite: bool = True) -> None:
        """Keep a `text` of up to 16 ASCII characters on the card. It may `overwrite` another."""
        await self._tell(codec.settings.WriteClientInfo(overwrite=overwrite, text=text))

    async def read_client_info(self) -> str:
        """Read the note that is kept on the card."""
        return (await self._ask(codec.settings.ReadClientInfo(), codec.settings.ClientInfo)).text

    async def read_address(self) -> int:
        """Read the screen ID. Every card on the line answers, so it should be alone there."""
        request = codec.settings.ReadAddress()
        return (await self._ask(request, codec.settings.Address, self._to_any_card)).address

    @destructive
    async def set_address(self, address: int) -> None:
        """Set the screen ID to `address`. Every card on the line takes it, so it must be alone."""
        if address not in CARDS:
            raise InputError(f"a card's address is from {CARDS[0]} to {CARDS[-1]}.")
        if (self._options.address or ALL_CARDS) in CARDS:
            raise InputError(
                "a new address goes to every card on the line, whatever the URL says. "
                "Connect this card alone, and use address=0xFFFE."
            )
        request = codec.settings.SetAddress(address=address)
        await self._tell(request, header=self._to_any_card, repeatable=False)
        if self._header.destination in CARDS:
            self._aim(address)

    @destructive
    async def set_network(
        self,
        mode: codec.network.ConnectMode,
        ip: str,
        mask: str,
        gateway: str,
        *,
        port: int = TCP_PORT,
        dial_in: bool = False,
        server: str = _NOWHERE,
        server_port: int = 0,
        password: str = "00000000",
        heartbeat: int = 20,
        network_id: str = "",
    ) -> None:
        """Set the card's connection `mode`, `ip`, `mask`, `gateway` and `port`. It may restart.

        With `dial_in`, it calls `server` at `server_port`, names itself by `network_id` and
        `password`, and sends a sign of life every `heartbeat` seconds.
        """
        if dial_in and (server == _NOWHERE or not server_port or not network_id):
            raise InputError("a card that dials in needs a server, its port and a network ID.")
        request = codec.network.SetNetwork(
            mode=mode,
            ip=ip,
            mask=mask,
            gateway=gateway,
            port=port,
            dial_in=dial_in,
            server=server,
            server_port=server_port,
            password=password,
            heartbeat=heartbeat,
            network_id=network_id,
        )
        await self._tell(request, repeatable=False)

    @destructive
    async def set_mac(self, mac: str) -> None:
        """Set the MAC address to `mac`."""
        await self._tell(codec.network.SetMac(mac=mac), repeatable=False)

    async def read_network(self) -> codec.network.Heartbeat:
        """Read the network settings, as a search does."""
        return await self._ask(codec.network.Search(), codec.network.Heartbeat)
