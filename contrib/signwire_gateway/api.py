"""The routes of the HTTP API. openapi.json describes them."""

import asyncio
import contextlib
import json
from typing import Any

from aiohttp import web

from signwire import InputError
from signwire.sdk import parse

from . import metrics, payloads
from .gateway import Gateway, Outcome, complaint
from .pictures import MAX_SECONDS, Painter

MAX_STREAMS = 100
BODY_SECONDS = 30
#: Proxies close a quiet stream, and only a write tells that its reader has gone.
_HEARTBEAT_SECONDS = 15


class Api:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway
        self._painter = Painter(gateway.fleet)
        self._streams: set[asyncio.Task[Any]] = set()

    def routes(self) -> list[web.RouteDef]:
        # aiohttp's own pattern for a name would refuse braces.
        sign, target = "/api/{kind:signs}/{name:[^/]+}", "/api/{kind:signs|groups}/{name:[^/]+}"
        return [
            web.get("/api/signs", self._signs),
            web.get(sign, self._sign),
            web.get(f"{sign}/preview.png", self._preview),
            web.post(f"{sign}/preview.png", self._preview),
            web.put(f"{target}/content", self._show),
            web.delete(f"{target}/content", self._clear),
            web.put(f"{target}/values", self._values),
            web.put(f"{target}/brightness", self._brightness),
            web.put(f"{target}/power", self._power),
            web.get("/api/events", self._events, allow_head=False),
            web.get("/api/health", self._health),
            web.get("/metrics", self._metrics),
        ]

    async def end_streams(self, app: web.Application) -> None:
        for task in self._streams:
            task.cancel()

    async def _signs(self, request: web.Request) -> web.Response:
        return web.json_response(self._gateway.board.describe(self._gateway.fleet.names()))

    async def _sign(self, request: web.Request) -> web.Response:
        return web.json_response(self._gateway.board.describe(self._names(request))[0])

    async def _preview(self, request: web.Request) -> web.Response:
        [name] = self._names(request, "seconds")
        length = request.query.get("seconds", 0)
        seconds = parse.named("seconds", parse.number(0, MAX_SECONDS), length)
        draft = await payloads.message(await _body(request)) if request.method == "POST" else None
        png, adaptations = await self._painter.png(name, draft, seconds)
        # Clients refuse a header of many kilobytes.
        headers = {"Signwire-Adaptations": json.dumps(adaptations[:20])}
        return web.Response(body=png, content_type="image/png", headers=headers)

    async def _show(self, request: web.Request) -> web.Response:
        names, message = self._names(request), await payloads.message(await _body(request))
        return _answer(await self._gateway.show(names, message, wait=True))

    async def _clear(self, request: web.Request) -> web.Response:
        names, given = self._names(request, "priority"), request.query.get("priority")
        if request.body_exists:
            raise InputError("DELETE takes no body. Write ?priority=N in the URL.")
        priority = None if given is None else parse.named("priority", parse.priority, given)
        return _answer(await self._gateway.clear(names, priority, wait=True))

    async def _values(self, request: web.Request) -> web.Response:
        names, values = self._names(request), payloads.changes(await _body(request))
        return _answer(await self._gateway.set_values(names, values, wait=True))

    async def _brightness(self, request: web.Request) -> web.Response:
        names, percent = self._names(request), payloads.brightness(await _body(request))
        return _answer(await self._gateway.set_brightness(names, percent))

    async def _power(self, request: web.Request) -> web.Response:
        names, on = self._names(request), payloads.power(await _body(request))
        return _answer(await self._gateway.set_power(names, on))

    async def _events(self, request: web.Request) -> web.StreamResponse:
        if len(self._streams) >= MAX_STREAMS:
            raise web.HTTPTooManyRequests(text=f"the limit is {MAX_STREAMS} event streams.")
        self._streams.add(request.task)
        board = self._gateway.board
        response = web.StreamResponse(
            headers={"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
        )
        try:
            with board.watch() as watcher, contextlib.suppress(ConnectionError):
                await response.prepare(request)
                while True:
                    signs = []
                    with contextlib.suppress(TimeoutError):
                        async with asyncio.timeout(_HEARTBEAT_SECONDS):
                            signs = board.describe(await watcher.changed())
                    events = "".join(f"data: {json.dumps(sign)}\n\n" for sign in signs)
                    await response.write(events.encode() or b":\n\n")
        finally:
            self._streams.discard(request.task)
        return response

    async def _health(self, request: web.Request) -> web.Response:
        signs = dict.fromkeys(("online", "offline", "unknown"), 0)
        gateway, saved = self._gateway, self._gateway.saver.error is None
        for status in gateway.fleet.status().values():
            signs[status.health] += 1
        return web.json_response({"signs": signs, "mqtt": gateway.mqtt, "saved": saved})

    async def _metrics(self, request: web.Request) -> web.Response:
        text = metrics.render(self._gateway)
        return web.Response(body=text.encode(), headers={"Content-Type": metrics.CONTENT_TYPE})

    def _names(self, request: web.Request, *parameters: str) -> list[str]:
        """The signs that are addressed. A misspelt ?priority= must not clear every priority."""
        for key in request.query:
            if key not in parameters:
                raise InputError("this route has no such parameter.").within(key[:60])
        return self._gateway.targets(request.match_info["kind"], request.match_info["name"])


async def _body(request: web.Request) -> Any:
    try:
        async with asyncio.timeout(BODY_SECONDS):
            body = await request.read()
    except TimeoutError:
        raise web.HTTPRequestTimeout(text=f"the body took over {BODY_SECONDS} s.") from None
    except (web.RequestPayloadError, ConnectionError):
        raise web.HTTPBadRequest(text="the body is cut short or badly encoded.") from None
    return payloads.decode_json(payloads.decode_text(body))


def _answer(outcomes: list[Outcome]) -> web.Response:
    results = [
        {"name": name, "state": state, **complaint(error), "adaptations": notes, "unchanged": same}
        for name, state, error, notes, same in outcomes
    ]
    states = {outcome.state for outcome in outcomes}
    if states == {"failed"}:
        status = 422 if all(isinstance(each.error, InputError) for each in outcomes) else 502
        return web.json_response(
            {**complaint(outcomes[0].error), "results": results}, status=status
        )
    status = 207 if "failed" in states else 200 if states <= {"shown", "done"} else 202
    return web.json_response({"results": results}, status=status)
