"""The virtual card's template, numbered programs and plans."""

import math
from datetime import datetime
from typing import Any, TypeVar

import attrs

from signwire.sdk import Box, Period, VirtualCard, wire
from signwire_cpower.card.refusal import RefusalError, inside
from signwire_cpower.codec import plans, templates
from signwire_cpower.codec.command import Command
from signwire_cpower.codec.envelope import ReturnCode
from signwire_cpower.codec.templates import ProgramWindow

_S = TypeVar("_S", bound=wire.Struct)
#: In these commands, the codes have other meanings than their names say.
_NO_TEMPLATE, _NOT_FOUND = ReturnCode.BAD_CHECKSUM, ReturnCode.NO_SUCH_WINDOW


@attrs.define
class StoredProgram:
    tag: int
    #: By their numbers.
    windows: dict[int, ProgramWindow]
    level: int = 1
    loops: int = 1
    #: The card's uptime at which it stops playing.
    until: float = math.inf
    validity: tuple[datetime, ...] = (datetime.min, datetime.max)
    periods: tuple[Period, ...] = ()

    def is_valid(self, clock: datetime, uptime: float) -> bool:
        in_period = not self.periods or any(each.covers(clock.time()) for each in self.periods)
        in_time = uptime < self.until and self.validity[0] <= clock <= self.validity[1]
        return bool(self.loops) and in_period and in_time


class Templates:
    def __init__(self, card: VirtualCard) -> None:
        self._card = card
        self.template: templates.DefineTemplate | None = None
        self.programs: dict[int, StoredProgram] = {}
        self.plans: dict[int, plans.Plan] = {}
        self._saved_mode = False
        self.restart()

    def restart(self) -> None:
        self.in_mode = self._saved_mode
        #: The uptime at which the programs began their turns, and the one that went first.
        self.since, self._first = self._card.uptime, 0

    def due(self) -> list[int]:
        """The programs that take turns now. Once there is a plan, only plans choose them."""
        clock, chosen = self._card.clock, set(self.programs)
        if self.plans:
            active = [plan for plan in self.plans.values() if _applies(plan, clock)]
            top = max((plan.priority for plan in active), default=0)
            chosen &= {n for plan in active if plan.priority == top for n in plan.programs}
        valid = [n for n in chosen if self.programs[n].is_valid(clock, self._card.uptime)]
        level = max((self.programs[n].level for n in valid), default=0)
        due = (n for n in valid if self.programs[n].level == level)
        return sorted(due, key=lambda n: (n < self._first, n))

    def obey(self, command: Command) -> wire.Struct | None:
        """What the reply holds after the command's code. It raises RefusalError."""
        match command:
            case templates.QueryTemplate():
                return self._state(command)
            case templates.QueryPrograms():
                return self._tell_programs(command)
            case plans.QueryPlans():
                return self._tell_plans(command)
            case templates.DefineTemplate():
                for window in command.windows:
                    inside(window.box, Box(0, 0, command.width, command.height))
                # No source says that programs outlast their template, so these do not.
                self.template, self.programs, self.plans = command, {}, {}
                self.in_mode |= command.enter
                reply = None
            case templates.SetTemplateMode():
                if command.on and not self.template:
                    raise RefusalError(_NO_TEMPLATE)
                self.in_mode, reply = command.on, None
                if not command.save:
                    return None
                self._saved_mode = command.on
            case _:
                reply = self._change(command, self._usable())
        self._card.flash_writes += 1
        self.since = self._card.uptime
        self._first = vars(command)["program"] if vars(command).get("play_now") else 0
        return reply

    def _usable(self) -> templates.DefineTemplate:
        if not self.template:
            raise RefusalError(_NO_TEMPLATE)
        if not self.in_mode:
            raise RefusalError(ReturnCode.NOT_IN_TEMPLATE_MODE)
        return self.template

    def _change(self, command: Command, template: templates.DefineTemplate) -> wire.Struct | None:
        match command:
            case templates.WriteProgram(tag=tag, program=number):
                for window in command.windows:
                    inside(window.box, Box(0, 0, template.width, template.height))
                self.programs[number] = StoredProgram(tag, dict(enumerate(command.windows, 1)))
                return templates.ProgramWritten(tag=tag, program=number)
            case templates.FillWindow(tag=tag, program=number, window=place):
                if place > template.count:
                    raise RefusalError(ReturnCode.NO_SUCH_WINDOW)
                program = self.programs.setdefault(number, StoredProgram(tag, {}))
                program.tag, program.windows[place] = tag, _filled(template, command)
                return templates.WindowFilled(tag=tag, program=number, window=place)
            case templates.DeletePrograms():
                for number in self._chosen(command.programs):
                    del self.programs[number]
            case plans.SetProgramProperties():
                for number in self._chosen(command.programs):
                    self._limit(self.programs[number], command)
            case plans.SetPlan():
                self.plans[command.number] = command.plan
                return plans.PlanChanged(tag=command.tag, number=command.number)
            case plans.DeletePlans(numbers=numbers):
                if not (numbers or command.all):
                    self._card.warn("deleting all plans lacks its closing FF")
                self.plans = {n: p for n, p in self.plans.items() if numbers and n not in numbers}
                return plans.PlanChanged(tag=command.tag, number=len(numbers))
        return None

    def _chosen(self, numbers: tuple[int, ...] | None) -> list[int]:
        return [n for n in self.programs if numbers is None or n in numbers]

    def _limit(self, program: StoredProgram, limits: plans.SetProgramProperties) -> None:
        program.level = limits.level or program.level
        program.validity = limits.validity or program.validity
        program.periods = limits.periods or program.periods
        if limits.loops is not None:
            program.loops = limits.loops
        if limits.minutes is not None:
            program.until = self._card.uptime + (60 * limits.minutes or math.inf)

    def _state(self, query: templates.QueryTemplate) -> templates.TemplateState:
        screen = None
        if query.with_screen:
            screen = templates.TemplateScreen(colors=0, width=0, height=0, windows=0)
            if told := self.template:
                screen = _taking(templates.TemplateScreen, told, windows=told.count)
        return templates.TemplateState(
            **vars(query), in_mode=self.in_mode, usable=bool(self.template), screen=screen
        )

    def _tell_programs(self, query: templates.QueryPrograms) -> templates.ProgramsTold:
        if not self.in_mode:
            raise RefusalError(_NO_TEMPLATE)
        if not query.detail:
            return templates.ProgramsTold(**vars(query), numbers=tuple(sorted(self.programs)))
        if query.program not in self.programs:
            raise RefusalError(ReturnCode.NO_SUCH_PROGRAM)
        tag = templates.ProgramTag(program=query.program, tag=self.programs[query.program].tag)
        return templates.ProgramsTold(**vars(query), tags=(tag,))

    def _tell_plans(self, query: plans.QueryPlans) -> plans.PlansTold:
        self._usable()
        if not query.detail:
            return plans.PlansTold(tag=query.tag, detail=False, numbers=tuple(sorted(self.plans)))
        if query.number not in self.plans:
            raise RefusalError(_NOT_FOUND)
        return plans.PlansTold(**vars(query), plan=self.plans[query.number])


def _applies(plan: plans.Plan, clock: datetime) -> bool:
    now = clock.time()
    in_period = plan.start <= now and (now < plan.end or plan.end == plans.END_OF_DAY)
    return in_period and clock.isoweekday() in plan.days and plan.first <= clock.date() <= plan.last


def _taking(kind: type[_S], source: wire.Struct, **others: Any) -> _S:
    """A record with the fields that `source` has under the same names."""
    names = attrs.fields_dict(kind).keys() - {"kind"}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in vars(source).items() if name in names} | others)


def _filled(template: templates.DefineTemplate, command: templates.FillWindow) -> ProgramWindow:
    """The content has its own look, or else its window's, or else the template's defaults."""
    window = template.windows[command.window - 1]
    kind: type[templates.Style]
    content: templates.Content | None = None
    if isinstance(command, templates.SetProgramText):
        kind, content = templates.TextStyle, templates.PlainText(text=command.text or b"")
        if command.glyphs is not None:
            content = templates.RichText(glyphs=command.glyphs)
    elif isinstance(command, templates.SetProgramPicture):
        kind, content = templates.PictureStyle, _taking(templates.Picture, command)
    else:
        kind = templates.SensorStyle if vars(command)["sensor"] else templates.ClockStyle
    fallback = window.style if isinstance(window.style, kind) else template.defaults
    return ProgramWindow(window.box, _taking(kind, vars(command)["look"] or fallback), content)
