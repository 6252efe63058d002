"""The connection to the broker: messages in, status out, and again after every loss."""

import asyncio
import contextlib
import json
import logging
import random
from collections.abc import Callable

import aiomqtt

from signwire import Profile, SignError

from . import home_assistant, inbox
from .backlog import Backlog, Job
from .board import Watcher
from .broker import Broker, honour_cancel
from .gateway import Gateway, complaint
from .subscriptions import MAX_WAITING, Subscriptions
from .twins import Twins

_log = logging.getLogger("signwire.gateway")
_FIRST_RETRY_SECONDS, _LAST_RETRY_SECONDS = 0.5, 15
_SLOW_AT_ONCE = 100


async def bridge(gateway: Gateway, broker: Broker) -> None:
    """Runs until it is cancelled."""
    pause, reported = _FIRST_RETRY_SECONDS, None
    backlog, twins = Backlog(gateway.targets, gateway.fleet.named_messages), Twins()
    introduced: dict[str, set[str]] = {}
    while True:
        subscriptions = Subscriptions(broker, gateway.fleet)
        session = _Session(gateway, broker, subscriptions, backlog, introduced)
        longer = pause
        try:
            async with subscriptions.client:
                _log.info("connected to the broker, under %s/", broker.topic())
                pause, reported = _FIRST_RETRY_SECONDS, None
                await session.run(twins)
        except* aiomqtt.MqttError as errors:
            if (reason := str(errors.exceptions[0]).rstrip(".")) != reported:
                _log.warning("the broker at %s:%d: %s. Retrying.", broker.host, broker.port, reason)
            reported = reason
        honour_cancel()
        pause = longer if session.has_twin else pause  # Or the two would do nothing but connect.
        # At random, so that the sites do not all come back in the same instant.
        await asyncio.sleep(pause * random.uniform(0.5, 1))
        pause = min(2 * pause, _LAST_RETRY_SECONDS)


class _Session:
    def __init__(
        self,
        gateway: Gateway,
        broker: Broker,
        subscriptions: Subscriptions,
        backlog: Backlog,
        introduced: dict[str, set[str]],
    ) -> None:
        self._gateway, self._broker, self._client = gateway, broker, subscriptions.client
        self._subscriptions, self._backlog = subscriptions, backlog
        #: The retained topics of each sign, which go when it leaves. They outlast a connection.
        self._introduced = introduced
        self.has_twin = False
        #: A status is MQTT's only answer, so none goes out while a change is being saved.
        #: The lock is fair, so live and retained messages take turns.
        self._saving = asyncio.Lock()
        #: The signs whose status goes out as it changes. The others wait to be introduced.
        self._reported: set[str] = set()
        self._tasks = asyncio.TaskGroup()
        self._late_failures = asyncio.Queue[tuple[str, str, SignError]](MAX_WAITING)

    async def run(self, twins: Twins) -> None:
        status = self._broker.topic("status")
        try:
            retained = await self._subscriptions.subscribe()
            await self._look_for_twin(twins)
            jobs = self._backlog.fill((each.topic.value, each.payload) for each in retained)
            await self._publish(status, "online")
            self._gateway.mqtt, self._gateway.on_late_failure = True, self._failed_late
            with self._gateway.board.watch() as watcher:
                async with self._tasks:
                    self._tasks.create_task(self._introduce(watcher))
                    self._tasks.create_task(self._report(watcher))
                    self._tasks.create_task(self._report_late_failures())
                    self._tasks.create_task(self._catch_up(jobs))
                    await self._listen()
        except asyncio.CancelledError:
            # After an orderly goodbye the broker does not publish the will.
            with contextlib.suppress(aiomqtt.MqttError):
                await self._client.publish(status, "offline", qos=1, retain=True, timeout=2)
            raise
        finally:
            self._gateway.mqtt, self._gateway.on_late_failure = False, None

    async def _look_for_twin(self, twins: Twins) -> None:
        host = twins.other_host(self._subscriptions.mark)
        await self._publish(self._subscriptions.mark_topic, twins.next_mark())
        if host is not None:
            self.has_twin = True
            error = SignError(
                f"another gateway, on {host!r}, has the SITE {self._broker.site!r} too. So the "
                "broker drops each when the other connects. Give each its own /SITE in --mqtt."
            )
            _log.error("%s", error.message)
            await self._complain(self._broker.topic("status"), None, error)

    async def _introduce(self, watcher: Watcher) -> None:
        """Apart from `_report`, so that no answer waits for a whole fleet's discovery."""
        fleet, board, sent = self._gateway.fleet, self._gateway.board, dict[str, object]()
        known = set(fleet.names())
        while True:
            edition, urls = board.edition, {name: fleet[name].url for name in fleet.names()}
            for name in self._introduced.keys() - urls.keys():
                for topic in self._introduced[name]:
                    await self._publish(topic, "")
                del self._introduced[name]
            await self._subscriptions.ask_for([name for name in urls if name not in known])
            known, sent = set(urls), {name: url for name, url in sent.items() if name in urls}
            for name, url in urls.items():
                if sent.get(name) is not url:
                    await self._introduce_one(name, url.profile())
                    self._reported.add(name)
                    watcher.note([name])
                sent[name] = url
            await board.next_edition(edition)

    async def _introduce_one(self, name: str, profile: Profile) -> None:
        topics = self._introduced.setdefault(name, set())
        topics.add(self._broker.topic("signs", name, "status"))
        for topic, config in home_assistant.discovery(self._broker, name, profile):
            topics.add(topic)
            await self._publish(topic, json.dumps(config))

    async def _report(self, watcher: Watcher) -> None:
        sent, edition = dict[str, str](), self._gateway.board.edition
        while True:
            names = await watcher.changed()
            if edition != self._gateway.board.edition:  # A sign may have left, and come back.
                sent, edition = {}, self._gateway.board.edition
            async with self._saving:
                signs = self._gateway.board.describe([n for n in names if n in self._reported])
            for sign in signs:
                name, status = sign["name"], json.dumps(sign)
                if sent.get(name) != status:
                    await self._publish(self._broker.topic("signs", name, "status"), status)
                    sent[name] = status

    async def _catch_up(self, jobs: list[Job]) -> None:
        room = asyncio.Semaphore(_SLOW_AT_ONCE)
        for job in jobs:
            await self._start(job, room, self._backlog.claim)
        self._backlog.clear()

    async def _listen(self) -> None:
        room = asyncio.Semaphore(_SLOW_AT_ONCE)
        async for message in self._client.messages:
            job = self._backlog.job(message.topic.value, message.payload, retained=message.retain)
            for earlier in self._backlog.before(job):
                await self._start(earlier, room, self._backlog.claim)
            if job.slow:
                self._backlog.overtake(job, job.signs)
            self._reported |= job.signs
            await self._start(job, room)

    async def _start(
        self, job: Job, room: asyncio.Semaphore, claim: Callable[[Job], bool] = lambda _: True
    ) -> None:
        """Act on a job, if it can be claimed when its turn comes. A slow one is left running."""
        if job.slow:
            await room.acquire()
            if claim(job):
                self._tasks.create_task(self._take(job)).add_done_callback(lambda _: room.release())
            else:
                room.release()
        else:
            async with self._saving:
                if claim(job):
                    await self._take(job)

    async def _take(self, job: Job) -> None:
        failures: list[tuple[str | None, SignError | None]]
        try:
            outcomes = await inbox.act(
                self._gateway, job.topic, job.payload, job.signs, retained=job.retained
            )
            failures = [(each.name, each.error) for each in outcomes if each.state == "failed"]
            if not job.retained:
                taken = {each.name for each in outcomes if each.state != "failed"}
                self._backlog.overtake(job, taken)
        except SignError as error:
            failures = [(None, error)]
        except Exception as error:  # If it is retained, it would otherwise end every start too.
            failures = [(None, SignError(f"the gateway failed: {error!r}"))]
        for name, failure in failures:
            _log.warning("%.200r is refused: %.500r", job.topic, str(failure))
            await self._complain(job.topic, name, failure)

    def _failed_late(self, topic: str, name: str, error: SignError) -> None:
        with contextlib.suppress(asyncio.QueueFull):  # It is in the log and the status too.
            self._late_failures.put_nowait((topic, name, error))

    async def _report_late_failures(self) -> None:
        while True:
            await self._complain(*await self._late_failures.get())

    async def _complain(self, topic: str, name: str | None, failure: SignError | None) -> None:
        report = json.dumps({"topic": topic, "name": name, **complaint(failure)})
        await self._publish(self._broker.topic("errors"), report, retain=False)

    async def _publish(self, topic: str, payload: str, *, retain: bool = True) -> None:
        honour_cancel()
        await self._client.publish(topic, payload, qos=1, retain=retain)
        honour_cancel()
