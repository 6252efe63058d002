"""What a kept sign holds, for people to read."""

import contextlib

from signwire.content.words import words
from signwire.errors import InputError
from signwire.fleet import times
from signwire.fleet.claim import Claim
from signwire.fleet.held import HeldMessage
from signwire.fleet.keeper import Keeper
from signwire.fleet.reports import Message, MessageState

_DAYS_AHEAD = 400


def messages_of(keeper: Keeper, timestamp: float) -> list[Message]:
    keeper.update()
    return [_message(keeper, claim, timestamp) for claim in keeper.claims.listed()]


def _message(keeper: Keeper, claim: Claim, timestamp: float) -> Message:
    held, zone = claim.message, keeper.tracker.member.url.options.timezone
    assert held.priority is not None
    scene = held.scene
    with contextlib.suppress(InputError):  # It lacks a value.
        scene = keeper.claims.filled(claim)
    moments = (held.sent, held.starts, held.expires, _next_change(held, keeper, timestamp))
    sent, starts, expires, changes = (
        None if at is None else times.local(at, zone) for at in moments
    )
    return Message(
        id=held.turn if claim.standing is None else None,
        name=held.name,
        priority=held.priority,
        state=_state(keeper, claim),
        scene=held.scene,
        text=words(scene),
        values=keeper.claims.values.at(float("inf"), held.values, held.turn),
        starts=starts,
        expires=expires,
        when=held.when,
        next_change=changes,
        sender=held.sender,
        sent=sent,
        tag=held.tag,
    )


def _state(keeper: Keeper, claim: Claim) -> MessageState:
    if claim.set_aside:
        return "set-aside"
    if claim is keeper.top:
        return "pending" if keeper.tracker.pending else "shown"
    return keeper.why_not_up(claim)


def _next_change(held: HeldMessage, keeper: Keeper, timestamp: float) -> float | None:
    """When its times next let it on, or take it off."""
    start, zone = max(held.starts or 0, timestamp), keeper.tracker.member.url.options.timezone
    found = times.spell(held.when, zone, start, _DAYS_AHEAD) if held.when else None
    if start > timestamp and (found is None or found.on):
        return start
    ends = (held.expires, found.until if found and found.ends else None)
    return min((end for end in ends if end is not None), default=None)
