"""Methods for stored content, variables, global zones, timers and instant messages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from signwire import InputError, sdk
from signwire_cpower import codec
from signwire_cpower.client.session import FLASH_PATIENCE, Commands
from signwire_cpower.client.windows import rgb
from signwire_cpower.codec import text as card_text
from signwire_cpower.codec.fields import (
    VARIABLE_SIZE,
    VARIABLES,
    Align,
    TimerAction,
    Transition,
    VAlign,
)

_variable_number = sdk.parse.whole(1, VARIABLES)


class PlaybackCommands(Commands):
    """Programs, variables, zones and timers count from 1. Each `save` is a write to flash.

    A variable holds 32 bytes. With `span`, a longer text takes up the variables after it.
    """

    async def save_windows(self) -> None:
        """Write the windows to flash, so that they come back after a power cut."""
        await self._tell(codec.playback.SaveWindows(), patience=FLASH_PATIENCE)

    @sdk.destructive
    async def erase_windows(self) -> None:
        """Erase the windows that were saved."""
        await self._tell(codec.playback.SaveWindows(erase=True), patience=FLASH_PATIENCE)

    async def play(self, *programs: int, save: bool = False) -> None:
        """Play these stored `programs`, or with none the whole playbill again.

        With `save`, the choice goes to flash.
        """
        chosen = tuple(map(sdk.parse.whole(1, 0xFFFF), programs))
        narrow = max([len(chosen), *chosen]) <= sdk.wire.U8.high
        kind = codec.playback.Play if narrow else codec.playback.PlayWide
        await self._tell(kind(save=save, programs=chosen))

    async def set_variables(
        self,
        values: Mapping[int, str],
        *,
        span: bool = False,
        clear: bool = False,
        save: bool = False,
    ) -> None:
        """Set variables to `values`, after emptying all if `clear`.

        With `span`, a text of over 32 bytes takes up the variables after it. With `save`, they go
        to flash.

        In JSON: {"1": "FREE", "2": "12"}.
        """
        await self._tell(
            codec.playback.SetVariables(
                save=save, clear=clear, span=span, values=self._variables(values, span)
            )
        )

    async def play_with_variables(
        self,
        program: int,
        values: Mapping[int, str],
        *,
        span: bool = False,
        clear: bool = False,
        save: bool = False,
        save_program: bool = False,
    ) -> None:
        """Play one stored `program`, and set variables with it.

        `values`, `span`, `clear` and `save` are as for `set_variables`. With `save_program`, the
        choice of the program goes to flash.
        """
        await self._tell(
            codec.playback.PlayWithVariables(
                save_program=save_program,
                save=save,
                clear=clear,
                program=program,
                span=span,
                values=self._variables(values, span),
            )
        )

    async def push_variable(
        self,
        number: int,
        text: str,
        count: int,
        *,
        forward: bool = False,
        step: int = 1,
        save: bool = False,
    ) -> None:
        """Move a row of `count` variables along, and set the one with this `number` to `text`.

        They move by `step` places, `forward` or back. With `save`, they go to flash. This is never
        sent twice.
        """
        step = sdk.parse.named("step", sdk.parse.whole(1, 16), step)
        [value] = self._variables({number: text}, span=step > 1)
        if len(value.slots) > step:
            raise InputError(
                f"the text takes {len(value.slots)} variables, and the step is {step}."
            )
        await self._tell(
            codec.playback.PushVariable(
                save=save, forward=forward, step=step, count=count, value=value
            )
        )

    async def set_zones(
        self, zones: Sequence[codec.zones.Zone], *, synchronous: bool = False, save: bool = False
    ) -> None:
        """Replace the global `zones`, which lie over whatever plays. An empty list removes them.

        `synchronous` keeps them in step. With `save`, they go to flash.

        In JSON: [{"kind": "text", "box": [0, 0, 64, 16], "first": 1, "last": 3}]. The other kinds
        are "picture", "hint" (with "windows") and "timer" (with "timer").
        """
        await self._tell(
            codec.zones.SetZones(
                save=save, count=len(zones), synchronous=synchronous, zones=tuple(zones)
            )
        )

    async def set_zones_and_variables(
        self,
        zones: Mapping[int, codec.zones.Zone],
        values: Mapping[int, str],
        *,
        times: int = 0,
        clear_zones: bool = False,
        save_zones: bool = False,
        span: bool = False,
        clear: bool = False,
        save: bool = False,
    ) -> None:
        """Set global `zones` by number, and variables. They play `times` times, or for good.

        `clear_zones` first removes all zones, and `save_zones` writes them to flash. `values`,
        `span`, `clear` and `save` are as for `set_variables`.

        In JSON: {"1": {"kind": "text", "box": [0, 0, 64, 16], "first": 1, "last": 1}} and
        {"1": "FREE"}.
        """
        await self._tell(
            codec.zones.SetZonesAndVariables(
                times=times,
                save_zones=save_zones,
                clear_zones=clear_zones,
                zones=tuple(zones.items()),
                save=save,
                clear=clear,
                span=span,
                values=self._variables(values, span),
            )
        )

    async def set_timers(
        self,
        action: TimerAction,
        *timers: int,
        countdown: float | None = None,
        start: bool = False,
        count: int = 0,
    ) -> None:
        """Carry out an `action` on these `timers`, and with `start` set them going.

        One that is initialised without `countdown` seconds counts up. The manual names a time
        `count`, and does not say what it does.
        """
        if not timers:
            raise InputError("at least one timer is needed.")
        if (countdown is not None or start) and action not in (
            TimerAction.INITIALIZE,
            TimerAction.RESET,
        ):
            raise InputError("countdown and start go only with initialize and reset.")
        await self._tell(
            codec.zones.SetTimers(
                timers=timers,
                action=action,
                preset=countdown is not None,
                start=start,
                count=count,
                seconds=countdown or 0,
            )
        )

    async def show_message(
        self,
        text: str,
        *,
        times: int = 0,
        color: str = "red",
        size: int = 16,
        style: int = 0,
        effect: Transition = Transition.DRAW,
        align: Align = Align.LEFT,
        valign: VAlign = VAlign.TOP,
        speed: int = 3,
        stay: int = 3,
    ) -> None:
        """Show `text` over the whole screen, `times` times or until other content comes.

        `color`, `size`, `style`, `align`, `valign`, `effect`, `speed` and `stay` are as for
        `show_text`.
        """
        await self._tell(
            codec.playback.ShowMessage(
                times=times,
                effect=effect,
                align=align,
                valign=valign,
                speed=speed,
                stay=stay,
                size=size,
                style=style,
                color=rgb(color),
                text=card_text.plain(text, self.session.encoding),
            )
        )

    def _variables(
        self, values: Mapping[int, str], span: bool
    ) -> tuple[codec.playback.Variable, ...]:
        """The values, checked so that the card neither cuts nor overwrites any of them."""
        if not isinstance(values, Mapping):
            raise InputError("variables map numbers to texts, as in {1: 'FREE'}.")
        found, free = [], set(range(1, VARIABLES + 1))
        for number, text in values.items():
            variable = codec.playback.Variable(
                sdk.parse.named("variable", _variable_number, number),
                card_text.one_line(text, self.session.encoding),
            )
            slots = variable.slots
            if len(slots) > 1 and not span:
                raise InputError(
                    f"variable {number} has {len(variable.text)} bytes and holds {VARIABLE_SIZE}. "
                    "The native calls can let it span the variables after it."
                )
            if not free.issuperset(slots):
                raise InputError(
                    f"variable {number} takes up {slots[0]} to {slots[-1]}, "
                    f"which clashes with another or goes past {VARIABLES}."
                )
            free.difference_update(slots)
            found.append(variable)
        return tuple(found)
