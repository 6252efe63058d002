"""Methods for the template, its numbered programs, and the plans by which they play."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, time
from typing import cast

from signwire import Colors, DecodeError, InputError, sdk
from signwire.sdk import Period, Progress
from signwire_cpower import codec
from signwire_cpower.client.session import FLASH_PATIENCE, Commands
from signwire_cpower.codec import text as card_text
from signwire_cpower.codec.command import Command
from signwire_cpower.codec.fields import PANEL_COLORS
from signwire_cpower.codec.windows import PictureFormat


class TemplateCommands(Commands):
    """Programs, plans and the template's windows count from 1. Each change is a write to flash.

    Only the first three methods work outside the template mode.
    """

    async def template(self) -> codec.templates.TemplateState:
        """Whether the card has a template, of what size, and whether it is in the template mode."""
        reply = await self.session.query(codec.templates.QueryTemplate())
        return cast("codec.templates.TemplateState", reply)

    @sdk.destructive
    async def define_template(
        self,
        width: int,
        height: int,
        colors: Colors,
        windows: Sequence[codec.templates.Window],
        *,
        defaults: codec.templates.Defaults | None = None,
        system_disk: bool = False,
    ) -> None:
        """Set the screen's `width`, `height` and `colors`, and up to ten `windows`.

        It may erase the numbered programs. `defaults` are the look of a window that has none of its
        own. With `system_disk`, the template is kept there.

        In JSON: [{"box": [0, 0, 64, 16], "style": {"kind": "text", "color": "green"}}].
        """
        await self._write(
            codec.templates.DefineTemplate(
                colors=PANEL_COLORS[sdk.parse.member(Colors)(colors)],
                width=width,
                height=height,
                count=len(windows),
                system_disk=system_disk,
                defaults=defaults or codec.templates.Defaults(),
                windows=tuple(windows),
            )
        )

    async def set_template_mode(self, on: bool, *, save: bool = True) -> None:
        """Play the numbered programs if `on`, or else the playbill of the vendor's editor.

        With `save`, the choice goes to flash.
        """
        await self._write(codec.templates.SetTemplateMode(on=on, save=save))

    async def write_program(
        self,
        program: int,
        windows: Sequence[codec.templates.ProgramWindow],
        *,
        tag: int = 0,
        progress: Progress | None = None,
    ) -> None:
        """Write a `program` that has up to ten `windows` of its own. Its content is hex in JSON.

        The card keeps the `tag`, a number of your choice. `progress` is told the bytes done and the
        total.

        In JSON: [{"box": [0, 0, 64, 16], "style": {"kind": "text"}, "content": {"text": "4869"}}].
        """
        data = codec.templates.WriteProgram(tag=tag, program=program, windows=tuple(windows)).data()
        with sdk.Transfer(f"storing program {program}", len(data), progress) as transfer:
            await self.session.deliver(
                data, patience=FLASH_PATIENCE, progress=lambda done, total: transfer.reached(done)
            )

    async def set_program_text(
        self,
        program: int,
        window: int,
        text: str,
        *,
        look: codec.templates.TextLook | None = None,
        tag: int = 0,
    ) -> None:
        """Put `text` into a `window` of the template, in one `program`.

        A `look` takes the place of the window's. The card keeps the `tag`, a number of your choice.
        """
        await self._write(
            codec.templates.SetProgramText(
                tag=tag,
                program=program,
                window=window,
                own_look=look is not None,
                look=look,
                text=card_text.plain(text, self.session.encoding),
            )
        )

    async def set_program_picture(
        self,
        program: int,
        window: int,
        image: bytes,
        *,
        kind: PictureFormat = PictureFormat.GIF,
        look: codec.templates.PictureLook | None = None,
        tag: int = 0,
    ) -> None:
        """Put an `image` of this `kind` into a `window` of the template, in one `program`.

        A `look` takes the place of the window's. The card keeps the `tag`, a number of your choice.
        """
        await self._write(
            codec.templates.SetProgramPicture(
                tag=tag,
                program=program,
                window=window,
                format=kind,
                own_look=look is not None,
                look=look,
                image=image,
            )
        )

    async def set_program_clock(
        self, program: int, window: int, *, sensor: bool = False, tag: int = 0
    ) -> None:
        """Put a clock, or the `sensor` reading, into a `window` of the template, in one `program`.

        The card keeps the `tag`, a number of your choice.
        """
        await self._write(
            codec.templates.SetProgramClock(tag=tag, program=program, window=window, sensor=sensor)
        )

    async def programs(self) -> list[int]:
        """The numbers of the programs."""
        return list((await self.session.query(codec.templates.QueryPrograms())).numbers or ())

    async def program_tag(self, program: int) -> int:
        """The tag with which a `program` was last written."""
        told = await self.session.query(codec.templates.QueryPrograms(detail=True, program=program))
        for each in told.tags or ():
            if each.program == program:
                return int(each.tag)
        raise DecodeError(f"the card's reply is not about program {program}.")

    @sdk.destructive
    async def delete_programs(self, *programs: int) -> None:
        """Delete the `programs` with these numbers, or with none all."""
        await self._write(codec.templates.DeletePrograms(programs=programs or None))

    async def set_program_properties(
        self,
        *programs: int,
        level: int | None = None,
        loops: int | None = None,
        minutes: int | None = None,
        validity: tuple[datetime, datetime] | None = None,
        periods: Sequence[tuple[time, time]] = (),
    ) -> None:
        """Limit these `programs`, or with none all. What is left out stays as it is.

        The highest `level`, of 1 to 3, plays. With 0 `loops` a program does not. The `minutes`
        count from now, and 0 is no limit. `validity` is its first and last moment. There are up to
        four `periods` a day.
        """
        await self._write(
            codec.plans.SetProgramProperties(
                programs=programs or None,
                has_level=level is not None,
                has_loops=loops is not None,
                has_minutes=minutes is not None,
                has_validity=validity is not None,
                period_count=len(periods),
                level=level,
                loops=loops,
                minutes=minutes,
                validity=validity,
                periods=tuple(Period(*period) for period in periods),
            )
        )

    async def plans(self) -> dict[int, codec.plans.Plan]:
        """The plans, by their numbers."""
        found, ask = {}, codec.plans.QueryPlans
        for number in (await self.session.query(ask())).numbers or ():
            told = await self.session.query(ask(detail=True, number=number))
            if told.number != number:
                raise DecodeError(f"the card's reply is not about plan {number}.")
            found[number] = told.plan
        return found

    async def set_plan(self, number: int, plan: codec.plans.Plan, *, tag: int = 0) -> None:
        """Write a `plan` under this `number`: some programs that play in one period.

        Its days run from 1 for Monday to 7. The card echoes the `tag`.

        In JSON: {"programs": [2, 5], "days": [6, 7], "start": "08:00", "end": "17:30"}.
        """
        if not (isinstance(plan, codec.plans.Plan) and plan.programs):
            raise InputError(f"a Plan with at least one program is needed, not {plan!r}.")
        ordered = plan.replace(programs=tuple(sorted(set(plan.programs))))
        await self._write(codec.plans.SetPlan(tag=tag, number=number, plan=ordered))

    @sdk.destructive
    async def delete_plans(self, *numbers: int, tag: int = 0) -> None:
        """Delete the plans with these `numbers`, or with none all. The card echoes the `tag`."""
        await self._write(codec.plans.DeletePlans(tag=tag, numbers=numbers, all=not numbers))

    async def _write(self, command: Command) -> None:
        await self._tell(command, patience=FLASH_PATIENCE)
