"""Subscribing so that no retained message is lost to the broker's queue.

A subscription brings all its retained messages at once, and a broker silently drops what its queue
for the client cannot hold. So where a wildcard brought many, the rest are asked for by name.
"""

import asyncio
import logging

import aiomqtt

from signwire import Fleet

from .broker import EVERY_SITE, Broker, honour_cancel, topic
from .inbox import ACTIONS

#: How many messages a broker is trusted to queue. Mosquitto's default is 1,000, and was 100.
PAGE = 100
#: How many live messages may wait, beside one for each sign and action.
MAX_WAITING = 10_000

_log = logging.getLogger("signwire.gateway")
#: A clean session never repeats a message, so QoS 1 would add nothing but a smaller queue:
#: at QoS 0, the socket's buffers hold messages too.
_QOS = 0
_QUIET_SECONDS = 2


class Subscriptions:
    """Those of one connection. Live messages come from `client.messages`."""

    def __init__(self, broker: Broker, fleet: Fleet) -> None:
        statuses = fleet.status()
        groups = {group for status in statuses.values() for group in status.groups}
        self._names = {"groups": sorted(groups | {"all"}), "signs": list(statuses)}
        self._site = broker.site
        #: The topic on which each connection leaves its mark, and the mark that was there.
        self.mark_topic = broker.topic("gateway")
        self.mark: bytes | None = None
        #: By wildcard and topic, until they are handed over.
        self._retained: dict[tuple[str, str, str], dict[str, aiomqtt.Message]] = {
            (site, kind, action): {}
            for action in ACTIONS
            for site in (EVERY_SITE, broker.site)
            for kind in self._names
        }
        self._page: list[str] = []
        self._last: tuple[str, bytes] | None = None
        divert = self._divert

        class Queue(asyncio.Queue[aiomqtt.Message]):
            def put_nowait(self, message: aiomqtt.Message) -> None:
                if not divert(message):
                    super().put_nowait(message)

        self.client = broker.client(Queue, MAX_WAITING + len(ACTIONS) * len(statuses))

    async def subscribe(self) -> list[aiomqtt.Message]:
        """Gives the retained messages: values first, and the general before the particular."""
        await self.client.subscribe(self.mark_topic, _QOS)
        # All at once, so that live messages are heard from the start.
        if not await self._fetch(list(self._retained)):
            _log.warning("the broker refuses some subscriptions. Check its access list.")
        if self._count() >= PAGE:
            for wildcard, found in self._retained.items():
                if len(found) < PAGE:  # The others may have crowded it out.
                    await self._fetch([wildcard])
                if len(found) >= PAGE:
                    site, kind, action = wildcard
                    topics = (topic(site, kind, name, action) for name in self._names[kind])
                    await self._ask([each for each in topics if each not in found])
        retained, self._retained = self._retained, {}
        return [
            message
            for found in retained.values()
            for message in sorted(found.values(), key=lambda m: "/groups/all/" not in m.topic.value)
        ]

    async def ask_for(self, signs: list[str]) -> None:
        """Have the retained messages of new signs sent, which then come among the live ones."""
        sites = (EVERY_SITE, self._site)
        await self._ask(
            [
                topic(at, "signs", name, action)
                for action in ACTIONS
                for at in sites
                for name in signs
            ]
        )

    async def _fetch(self, wildcards: list[tuple[str, str, str]]) -> bool:
        """Whether the broker allows them all."""
        filters = [(f"{topic(site, kind)}/+/{action}", _QOS) for site, kind, action in wildcards]
        codes = await self.client.subscribe(filters)
        await self._flush()
        honour_cancel()
        return not any(getattr(code, "is_failure", False) for code in codes)

    async def _ask(self, topics: list[str]) -> None:
        for start in range(0, len(topics), PAGE):
            self._page = topics[start : start + PAGE]
            await self.client.subscribe([(each, _QOS) for each in self._page])
            await self.client.unsubscribe(self._page)
            honour_cancel()
        self._page = []

    async def _flush(self) -> None:
        """MQTT does not mark the last retained message, but the next answer comes behind it."""
        unused = topic(self._site, "groups", "all", "content")
        answer = asyncio.create_task(self.client.unsubscribe(unused, timeout=float("inf")))
        try:
            count = None
            while not answer.done() and count != self._count():
                count = self._count()
                await asyncio.wait([answer], timeout=_QUIET_SECONDS)
            # Since 2.0.16, Mosquitto drops answers too while its queue is full.
            await (answer if answer.done() else self.client.unsubscribe(unused))
        finally:
            answer.cancel()

    def _count(self) -> int:
        return sum(map(len, self._retained.values()))

    def _divert(self, message: aiomqtt.Message) -> bool:
        """Whether the message is kept out of the queue of live ones."""
        name, last = message.topic.value, self._last
        if name == self.mark_topic:
            self.mark = message.payload
            return True
        if not self._retained:
            return False
        if message.retain:
            _, site, kind, _, action = name.split("/")
            self._retained[site, kind, action][name] = message
            return True
        # A broker may send one copy for the wildcard and another for the name.
        self._last = (name, message.payload) if name in self._page else None
        if repeated := last == (name, message.payload):
            self._last = None
        return repeated
