"""The asyncio interface to a fleet."""

import asyncio
import functools
import math
from collections.abc import Awaitable, Callable, Mapping
from datetime import datetime
from operator import methodcaller
from typing import Any, Literal, Self, TypeVar

from signwire.content.scene import Scene, Showable, as_scene
from signwire.content.words import words
from signwire.display.display import Display
from signwire.display.terms import timetable_for
from signwire.errors import InputError
from signwire.fleet.abilities import Abilities, To
from signwire.fleet.callers import Answer
from signwire.fleet.claim import Claim
from signwire.fleet.files import Origin, Source
from signwire.fleet.held import HeldMessage, HeldValue
from signwire.fleet.history import account, parse_sender
from signwire.fleet.keeper import Keeper
from signwire.fleet.named import NamedMessage, parse_values, times_of
from signwire.fleet.reports import EntryKind, Result, Results
from signwire.fleet.roster import FleetTrace
from signwire.fleet.site import Site
from signwire.fleet.times import Times
from signwire.fleet.tracker import Tracker
from signwire.inputs import parse
from signwire.model import schedule, timing
from signwire.model.opening import Opening
from signwire.model.reports import Preview, Receipt
from signwire.model.timing import Seconds
from signwire.model.when import When

_T = TypeVar("_T")

_HEAD_START_SECONDS = 0.5


class Fleet(Site, Abilities):
    """Many signs. Each method of a Display is here too, and gives a result for each sign.

    `to` chooses the signs: a name, a group, "all", or a list of these.
    """

    async def each(
        self, action: Callable[[Display[Any]], Awaitable[_T]], *, to: To = "all"
    ) -> Results[_T]:
        """Await `action(display)` for each sign in `to`, side by side."""
        return await self._each_sign(lambda tracker: action(tracker.display), to)

    async def show(
        self,
        content: Showable | NamedMessage,
        *,
        to: To = "all",
        ttl: Seconds | None = None,
        priority: int | None = None,
        values: Mapping[str, object] | None = None,
        strict: bool = False,
        transliterate: bool = False,
        store: bool | int = False,
        wait: bool = True,
        force: bool = False,
        expires: datetime | None = None,
        tag: object = None,
        when: When | None = None,
        starts: datetime | None = None,
        sender: str | None = None,
    ) -> Results[Receipt]:
        """Show `content` on the signs in `to`.

        `values`, `strict`, `transliterate`, `store` and `force` are as for `Display.show`.

        A kept fleet holds one message for each `priority` from 0 to 100, and shows the highest. The
        message shows from `starts` and within `when`, until `expires` or the end of its `ttl`.
        `wait=False` returns at once, for a program that is faster than the signs. A `tag` is any
        object of yours, which is held with it. The history names the `sender`.
        """
        times, name = Times.parse(starts, ttl, expires, when), None
        scene, given = self._template(content, values)
        if isinstance(content, NamedMessage):
            times = times.over(times_of(content))
            priority, name = content.priority if priority is None else priority, content.name
        priority = parse.named("priority", parse.priority, 0 if priority is None else priority)
        for what, used in (
            ("a priority", priority),
            ("wait=False", not wait),
            ("starts", times.starts),
        ):
            if used:
                self._need_keeping(what)
        turn, sent = self._next_turn(), timing.timestamp()
        if self._roster.keepers and store is False:
            message = HeldMessage(turn, scene, priority, given, None, strict, transliterate, tag)
            message = message._replace(
                when=times.when, sender=parse_sender(sender), sent=sent, name=name
            )
            return await self._hold(message, times, to, force=force, wait=wait)
        if times.starts:
            raise InputError("a stored program has no start. Give it dates, with when=.")
        when, fill = timetable_for(store, times.when), self._filler(scene, given)
        end, _ = times._replace(when=None).checked_end(None, sent)

        async def show(tracker: Tracker) -> Receipt:
            filled = fill(tracker)
            receipt = await tracker.display.show(
                filled,
                ttl=end and min(round(end - sent, 3), times.ttl or math.inf),
                strict=strict,
                transliterate=transliterate,
                store=store,
                force=force,
                when=when,
            )
            self._took(tracker, filled, turn)
            return receipt

        return await self._each_sign(show, to)

    async def _hold(
        self, message: HeldMessage, times: Times, to: To, *, force: bool, wait: bool
    ) -> Results[Receipt]:
        trackers, now = self._roster.pick(to), asyncio.get_running_loop().time()
        sent, claims = message.sent or 0, {}
        for zone in {tracker.member.url.options.timezone for tracker in trackers}:
            end, dated = times.checked_end(zone, sent)
            left = math.inf if end is None else end - sent if dated else times.ttl or math.inf
            timed = message._replace(starts=times.start(zone), expires=end)
            claims[zone] = functools.partial(Claim, timed, now + left, dated, force)

        def show(keeper: Keeper) -> Answer:
            return keeper.show(claims[keeper.tracker.member.url.options.timezone](), wait=wait)

        names, what = [tracker.member.name for tracker in trackers], account(message, times)
        return await self._keep(names, show, "show", what, message.priority, message.sender)

    async def set_values(
        self,
        values: Mapping[str, object],
        *,
        to: To = "all",
        wait: bool = True,
        tag: object = None,
        sender: str | None = None,
    ) -> Results[Receipt]:
        """Change the `values` that fill placeholders, now and later, in a kept fleet.

        None removes a value, unless a message needs it. `to`, `wait`, `tag` and `sender` are as for
        `show`.
        """
        self._need_keeping("set_values")
        given = parse.named("values", functools.partial(parse_values, removals=True), values)
        turn = self._next_turn()
        changes = [HeldValue(turn, name, text, tag) for name, text in given.items()]
        what = ", ".join(f"{name}={'' if text is None else text}" for name, text in given.items())
        change = methodcaller("set_values", turn, changes, wait=wait)
        return await self._keep(to, change, "values", what, None, parse_sender(sender))

    async def clear(
        self,
        *,
        to: To = "all",
        priority: int | None = None,
        wait: bool = True,
        message: int | None = None,
        sender: str | None = None,
    ) -> Results[Receipt]:
        """Remove the live content of the signs in `to`.

        A kept fleet withdraws all messages, or that of one `priority`, or the `message` with this
        id. What lies below comes back, and standing messages stay. `wait` and `sender` are as for
        `show`.
        """
        if message is not None:
            return await self._withdraw(message, to, priority, parse_sender(sender), wait=wait)
        if priority is not None:
            self._need_keeping("a priority")
            priority = parse.named("priority", parse.priority, priority)
        if self._roster.keepers:
            change = methodcaller("clear", self._next_turn(), priority, wait=wait)
            return await self._keep(to, change, "clear", "", priority, parse_sender(sender))
        return await self._replace(lambda sign: sign.clear(), to)

    async def _withdraw(
        self, turn: int, to: To, priority: int | None, sender: str | None, *, wait: bool
    ) -> Results[Receipt]:
        if priority is not None:
            raise InputError("give a priority or a message, not both.")
        found = {name: self._keeper(name).claims.find(turn) for name in self.names(to)}
        held = {name: c.message for name, c in found.items() if c and c.standing is None}
        if not held:
            raise InputError(f"none of these signs holds a message {turn!r}.").within("message")
        first, change = (
            next(iter(held.values())),
            methodcaller("withdraw", self._next_turn(), turn, wait=wait),
        )
        return await self._keep(held, change, "clear", words(first.scene), first.priority, sender)

    async def set_brightness(
        self, percent: float | Literal["auto"], *, to: To = "all", sender: str | None = None
    ) -> Results[Receipt]:
        """Dim the signs in `to` to `percent`, until the next step of the fleet file's schedule.

        The history names the `sender`.
        """
        level = parse.named("brightness", schedule.brightness, percent)
        return await self._set(
            "brightness", level, methodcaller("set_brightness", level), to, sender
        )

    async def set_power(
        self, on: bool, *, to: To = "all", sender: str | None = None
    ) -> Results[Receipt]:
        """Switch the signs in `to` `on` or off, until the next step of the fleet file's schedule.

        The history names the `sender`.
        """
        lit = parse.named("power", parse.switch, on)
        return await self._set("power", lit, methodcaller("set_power", lit), to, sender)

    async def preview(
        self,
        content: Showable | NamedMessage | None = None,
        *,
        to: To = "all",
        values: Mapping[str, object] | None = None,
        transliterate: bool = False,
        seconds: Seconds = 0,
    ) -> Results[Preview]:
        """Draw `content` for the signs in `to` or, without any, what each last took.

        `values`, `transliterate` and `seconds` are as for `Display.preview`.
        """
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

        return Results(
            {tracker.member.name: await preview(tracker) for tracker in self._roster.pick(to)}
        )

    async def play(self, program: int | None = None, *, to: To = "all") -> Results[Receipt]:
        """Have the signs in `to` play this stored `program`, or with None all in turn."""
        return await self._replace(lambda sign: sign.play(program), to)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *failure: object) -> None:
        await self.close()

    def _template(
        self, content: Showable | NamedMessage, values: object
    ) -> tuple[Scene, dict[str, object]]:
        own = content.values if isinstance(content, NamedMessage) else {}
        scene = as_scene(content.scene if isinstance(content, NamedMessage) else content)
        if scene.template is None and self._roster.has_values:
            # A sign that lacks a value which others have must not show the placeholder.
            scene = Scene(scene.zones, template=True)
        return scene, {**own, **parse.named("values", parse_values, values or {})}

    def _filler(self, scene: Scene, given: Mapping[str, object]) -> Callable[[Tracker], Scene]:
        shared = functools.cache(lambda: as_scene(scene, given))

        def fill(tracker: Tracker) -> Scene:
            keeper = self._roster.keepers.get(tracker.member.name)
            own = keeper.claims.values.at(math.inf) if keeper else tracker.member.values
            return as_scene(scene, {**own, **given}) if own else shared()

        return fill

    def _took(self, tracker: Tracker, scene: Scene | None, turn: int) -> None:
        if keeper := self._roster.keepers.get(tracker.member.name):
            keeper.release(turn)
        tracker.showing, tracker.priority = scene, None
        tracker.settled()

    async def _each_sign(self, action: Callable[[Tracker], Awaitable[_T]], to: To) -> Results[_T]:
        def run(tracker: Tracker) -> Awaitable[Result[_T]]:
            return tracker.run(lambda _: action(tracker))

        async def run_later(tracker: Tracker) -> Result[_T]:
            await asyncio.wait([others], timeout=_HEAD_START_SECONDS)
            return await run(tracker)

        self._home.check()
        # Signs that are known to be offline must not get in the way of the others.
        signs = self._roster.pick(to)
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

    async def _keep(
        self,
        to: To,
        wish: Callable[[Keeper], Answer],
        kind: EntryKind,
        what: str,
        priority: int | None,
        sender: str | None,
    ) -> Results[Receipt]:
        names, history = self.names(to), self._roster.history
        # It is on record before any sign has it, in case the caller does not live to hear the end.
        pending = dict.fromkeys(names, "pending")
        entry = history.add(kind, pending, what, priority=priority, sender=sender)
        answers = {name: wish(self._roster.keepers[name]) for name in names}
        results = Results({name: await answer for name, answer in answers.items()})
        history.settle(entry, results)
        return results

    async def _set(
        self,
        kind: Literal["brightness", "power"],
        value: object,
        action: Callable[[Display[Any]], Awaitable[Receipt]],
        to: To,
        sender: str | None,
    ) -> Results[Receipt]:
        async def change(tracker: Tracker) -> Receipt:
            receipt = await action(tracker.display)
            tracker.settings[kind] = value
            if keeper := self._roster.keepers.get(tracker.member.name):
                getattr(keeper.routine, kind).by_hand = True
            return receipt

        history, pending = self._roster.history, dict.fromkeys(self.names(to), "pending")
        what = ("on" if value else "off") if kind == "power" else str(value).removesuffix(".0")
        entry = history.add(kind, pending, what, sender=parse_sender(sender))
        history.settle(entry, results := await self._each_sign(change, list(pending)))
        return results


def connect_fleet(
    source: Source,
    *,
    keep: bool = False,
    poll: Seconds = 10,
    encoding: str | None = None,
    trace: FleetTrace | None = None,
    messages: Mapping[str, object] | None = None,
) -> Opening[Fleet]:
    """Open a fleet, for asyncio. Each sign connects when it is first used.

    `source` is a TOML, CSV or .xlsx file, or a mapping of names to URLs. `encoding` is the file's,
    if that cannot be told. With `keep`, the fleet remembers what each sign should show, and checks
    on it every `poll` seconds. `trace` is called with a sign's name, "sent" or "received", and each
    frame. `messages` adds named messages to those of the file, in the same form.
    """

    async def start() -> Fleet:
        period = parse.named("poll", parse.seconds(0.01, 86400), poll)
        members, named = (origin := Origin(source, encoding, messages)).load()
        return Fleet(members, period if keep else None, trace, named=named, origin=origin)

    return Opening(start)
