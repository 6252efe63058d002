"""The asyncio interface to a fleet."""

import asyncio
import functools
import math
from collections.abc import Awaitable, Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, Self, TypeVar

from signwire.content.scene import Scene, Showable, as_scene
from signwire.display.connect import build
from signwire.display.display import Display
from signwire.display.terms import parse_ttl, timetable_for
from signwire.errors import InputError, unknown
from signwire.fleet.abilities import Abilities, To
from signwire.fleet.callers import Answer
from signwire.fleet.claims import Claim
from signwire.fleet.courier import Courier
from signwire.fleet.descriptors import allow_descriptors
from signwire.fleet.events import Events, Readers
from signwire.fleet.files import Member, Source, load_fleet, parse_values
from signwire.fleet.held import FleetObserver, Held, HeldMessage, HeldValue
from signwire.fleet.keeper import Keeper
from signwire.fleet.reports import Result, Results, Status
from signwire.fleet.targets import targets_of
from signwire.fleet.tracker import Tracker
from signwire.inputs import parse
from signwire.model import timing
from signwire.model.opening import Opening
from signwire.model.reports import Preview, Receipt
from signwire.model.when import When

_T = TypeVar("_T")
FleetTrace = Callable[[str, str, bytes], None]

_HEAD_START_SECONDS = 0.5


class Fleet(Abilities):
    """Many signs. Each method of a Display is here too, with `to`, and gives a result a sign."""

    def __init__(
        self,
        members: Sequence[Member],
        poll: float | None = None,
        trace: FleetTrace | None = None,
        *,
        dry: bool = False,
    ) -> None:
        allow_descriptors(len(members))
        self._readers = Readers()
        self._trackers: dict[str, Tracker] = {}
        self._targets: dict[str, list[Tracker]] = {}
        self._turn = 0
        self._observers: list[FleetObserver] = []
        self._has_values = any(member.values for member in members)
        for member in members:
            tracer = trace and functools.partial(trace, member.name)
            display = build(member.url, member.name, tracer, dry=dry)
            self._trackers[member.name] = tracker = Tracker(member, display, self._readers)
            for target in targets_of(member):
                self._targets.setdefault(target, []).append(tracker)
        kept = self._trackers.items() if poll else ()
        self._keepers = {name: Keeper(tracker, self._observers) for name, tracker in kept}
        self._couriers = [
            Courier(keeper, poll, number / len(members))
            for number, keeper in enumerate(self._keepers.values(), 1)
            if poll
        ]

    def __getitem__(self, name: str) -> Display[Any]:
        """One sign's own Display."""
        return self._one(name).display

    def names(self, to: To = "all") -> list[str]:
        return [tracker.member.name for tracker in self._pick(to)]

    def status(self, to: To = "all") -> dict[str, Status]:
        """What is known of each sign. It asks none; `ping` does."""
        return {tracker.member.name: tracker.status() for tracker in self._pick(to)}

    def events(self) -> Events:
        """Changes of health and content from now on, for `async for`. Close it when done."""
        return Events(self._readers)

    def held(self, name: str) -> Held:
        """All that a kept fleet holds for one sign, for a program that saves it."""
        return self._keeper(name).claims.held()

    def restore(self, name: str, held: Held) -> None:
        """Put back what `held` once gave, in a kept fleet that has just been opened."""
        turns = [each.turn for each in held.messages] + [each.turn for each in held.values]
        self._turn = max([self._turn, *turns])
        self._keeper(name).restore(held)

    def observe(self, observer: FleetObserver) -> None:
        """Have an observer hear of each change to what is held."""
        self._observers.append(observer)

    async def each(
        self, action: Callable[[Display[Any]], Awaitable[_T]], *, to: To = "all"
    ) -> Results[_T]:
        """Run `action` on each sign's Display, side by side."""
        return await self._each_sign(lambda tracker: action(tracker.display), to)

    async def show(
        self,
        content: Showable,
        *,
        to: To = "all",
        ttl: float | None = None,
        priority: int = 0,
        values: Mapping[str, object] | None = None,
        strict: bool = False,
        transliterate: bool = False,
        store: bool | int = False,
        wait: bool = True,
        force: bool = False,
        expires: datetime | None = None,
        tag: object = None,
        when: When | None = None,
    ) -> Results[Receipt]:
        """As `Display.show`. A kept fleet holds the content, under any of a higher `priority`.

        There, `wait=False` returns at once, for a program that is faster than the signs.
        `expires` is an end by the host's clock; with a `ttl` too, the earlier counts. A `tag` is
        anything of yours, which is held with the content.
        """
        scene, given = self._template(content, values)
        life, dated = _life(ttl, expires)
        priority = parse.named("priority", parse.priority, priority)
        if priority or not wait:
            self._need_keeping("a priority" if priority else "wait=False")
        when, turn = timetable_for(store, when), self._next_turn()
        if self._keepers and store is False:
            until = asyncio.get_running_loop().time() + (life or math.inf)
            end = life and timing.timestamp() + life
            message = HeldMessage(turn, scene, priority, given, end, strict, transliterate, tag)
            return await self._keep(
                to, lambda keeper: keeper.show(Claim(message, until, dated, force), wait=wait)
            )
        fill = self._filler(scene, given)

        async def show(tracker: Tracker) -> Receipt:
            filled = fill(tracker)
            receipt = await tracker.display.show(
                filled,
                ttl=life,
                strict=strict,
                transliterate=transliterate,
                store=store,
                force=force,
                when=when,
            )
            self._took(tracker, filled, turn)
            return receipt

        return await self._each_sign(show, to)

    async def set_values(
        self, values: Mapping[str, object], *, to: To = "all", wait: bool = True, tag: object = None
    ) -> Results[Receipt]:
        """Change the values in what a kept fleet holds, and in what it is given later.

        None removes a value, unless something that is held needs it.
        """
        self._need_keeping("set_values")
        given = parse.named("values", functools.partial(parse_values, removals=True), values)
        turn = self._next_turn()
        changes = [HeldValue(turn, name, text, tag) for name, text in given.items()]
        return await self._keep(to, lambda keeper: keeper.set_values(turn, changes, wait=wait))

    async def clear(
        self, *, to: To = "all", priority: int | None = None, wait: bool = True
    ) -> Results[Receipt]:
        """In a kept fleet, withdraw one priority or all. What lies below comes back."""
        if priority is not None:
            self._need_keeping("a priority")
            priority = parse.named("priority", parse.priority, priority)
        if self._keepers:
            turn = self._next_turn()
            return await self._keep(to, lambda keeper: keeper.clear(turn, priority, wait=wait))
        return await self._replace(lambda sign: sign.clear(), to)

    async def preview(
        self,
        content: Showable | None = None,
        *,
        to: To = "all",
        values: Mapping[str, object] | None = None,
        transliterate: bool = False,
        seconds: float = 0,
    ) -> Results[Preview]:
        """What `show` would put up or, with no content, what each sign last took."""
        fill = None if content is None else self._filler(*self._template(content, values))
        drawn: dict[object, Preview] = {}

        async def preview(tracker: Tracker) -> Result[Preview]:
            name, url = tracker.member.name, tracker.member.url
            try:
                scene = fill(tracker) if fill else tracker.showing or as_scene("")
                query = frozenset(pair for pair in url.query if pair[0] not in ("address", "id"))
                key = (scene, url.driver, tracker.sign.capabilities.known, query)
                if key not in drawn:
                    # What a sign took was either respelt or needs no respelling.
                    respell = transliterate or fill is None
                    drawn[key] = await tracker.display.preview(
                        scene, transliterate=respell, seconds=seconds
                    )
            except InputError as error:
                return Result(name, "failed", error=error.about(tracker.sign.station.label))
            return Result(name, "done", drawn[key])

        return Results({tracker.member.name: await preview(tracker) for tracker in self._pick(to)})

    async def play(self, program: int | None = None, *, to: To = "all") -> Results[Receipt]:
        return await self._replace(lambda sign: sign.play(program), to)

    async def close(self) -> None:
        """Stop keeping, and let go of the links. The signs keep showing what they have."""
        couriers, self._couriers, self._keepers = self._couriers, [], {}
        if tasks := [task for courier in couriers for task in courier.stop()]:
            await asyncio.wait(tasks)
        await asyncio.gather(*(tracker.display.close() for tracker in self._trackers.values()))
        self._readers.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *failure: object) -> None:
        await self.close()

    def _pick(self, to: To) -> list[Tracker]:
        picked: dict[Tracker, None] = {}
        for target in [to] if isinstance(to, str) else to:
            if (signs := self._targets.get(parse.folded(target))) is None:
                raise unknown("sign or group", target, self._targets)
            picked |= dict.fromkeys(signs)
        return list(picked)

    def _keeper(self, name: str) -> Keeper:
        self._need_keeping("holding content")
        return self._keepers[self._one(name).member.name]

    def _one(self, name: str) -> Tracker:
        for tracker in self._pick(name):
            if parse.folded(tracker.member.name) == parse.folded(name):
                return tracker
        raise InputError(f"{name!r} is a group, not a sign.")

    def _next_turn(self) -> int:
        self._turn += 1
        return self._turn

    def _need_keeping(self, what: str) -> None:
        if not self._keepers:
            raise InputError(f"{what} needs a fleet that is kept: open it with keep=True.")

    def _template(self, content: Showable, values: object) -> tuple[Scene, dict[str, object]]:
        scene = as_scene(content)
        if scene.template is None and self._has_values:
            # A sign that lacks a value which others have must not show the placeholder.
            scene = Scene(scene.zones, template=True)
        return scene, parse.named("values", parse_values, values or {})

    def _filler(self, scene: Scene, given: Mapping[str, object]) -> Callable[[Tracker], Scene]:
        shared = functools.cache(lambda: as_scene(scene, given))

        def fill(tracker: Tracker) -> Scene:
            keeper = self._keepers.get(tracker.member.name)
            own = keeper.claims.values.at(math.inf) if keeper else tracker.member.values
            return as_scene(scene, {**own, **given}) if own else shared()

        return fill

    def _took(self, tracker: Tracker, scene: Scene | None, turn: int) -> None:
        if keeper := self._keepers.get(tracker.member.name):
            keeper.release(turn)
        tracker.showing, tracker.priority = scene, None
        tracker.settled()

    async def _each_sign(self, action: Callable[[Tracker], Awaitable[_T]], to: To) -> Results[_T]:
        def run(tracker: Tracker) -> Awaitable[Result[_T]]:
            return tracker.run(lambda _: action(tracker))

        async def run_later(tracker: Tracker) -> Result[_T]:
            await asyncio.wait([others], timeout=_HEAD_START_SECONDS)
            return await run(tracker)

        # Signs that are known to be offline must not get in the way of the others.
        signs = self._pick(to)
        offline = [tracker for tracker in signs if tracker.health == "offline"]
        others = asyncio.gather(*(run(tracker) for tracker in signs if tracker.health != "offline"))
        prompt, late = await asyncio.gather(others, asyncio.gather(*map(run_later, offline)))
        results = {result.name: result for result in (*prompt, *late)}
        return Results((tracker.member.name, results[tracker.member.name]) for tracker in signs)

    async def _replace(
        self, action: Callable[[Display[Any]], Awaitable[Receipt]], to: To
    ) -> Results[Receipt]:
        turn = self._next_turn()

        async def replace(tracker: Tracker) -> Receipt:
            receipt = await action(tracker.display)
            self._took(tracker, None, turn)
            return receipt

        return await self._each_sign(replace, to)

    async def _keep(self, to: To, wish: Callable[[Keeper], Answer]) -> Results[Receipt]:
        answers = {name: wish(self._keepers[name]) for name in self.names(to)}
        return Results({name: await answer for name, answer in answers.items()})


def _life(ttl: float | None, expires: datetime | None) -> tuple[float | None, bool]:
    """The seconds that content has left, and whether it is `expires` that ends it."""
    life = None if ttl is None else parse.named("ttl", parse_ttl, ttl)
    if expires is None:
        return life, False
    if not isinstance(expires, datetime):
        raise InputError(f"a datetime is needed, not {expires!r}.").within("expires")
    if (left := expires.timestamp() - timing.timestamp()) <= 0:
        raise InputError(f"{expires.isoformat()} has passed.").within("expires")
    return (life, False) if life and life < left else (left, True)


def connect_fleet(
    source: Source,
    *,
    keep: bool = False,
    poll: float = 10,
    encoding: str | None = None,
    trace: FleetTrace | None = None,
) -> Opening[Fleet]:
    """Open a TOML or CSV file, or a mapping of names to URLs. Signs connect when first used.

    With `keep`, the fleet holds what each sign should show, and checks every `poll` seconds.
    `trace` is called with a sign's name, "sent" or "received", and each frame.
    """

    async def start() -> Fleet:
        period = parse.named("poll", parse.number(0.01, 86400), poll)
        members = load_fleet(source, encoding)
        return Fleet(members, period if keep else None, trace)

    return Opening(start)
