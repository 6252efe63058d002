"""The routes of the HTTP API. The folder openapi describes them."""

import asyncio
import contextlib
import json
import re
from collections.abc import Mapping
from typing import Any

from aiohttp import web

from signwire import InputError, SignError
from signwire.sdk import parse

from . import metrics, payloads, views
from .gateway import Caller, Gateway, Outcome, UnknownTargetError, complaint
from .guards import Access
from .pictures import MAX_SECONDS, Painter

MAX_STREAMS = 100
BODY_SECONDS = 30
MAX_PAGE = 1000
#: A page of the history ends early once it has this many results.
_PAGE_RESULTS = 50_000
#: Proxies close a quiet stream, and only a write tells that its reader has gone.
_HEARTBEAT_SECONDS = 15


class Api:
    def __init__(self, gateway: Gateway, access: Access) -> None:
        self._gateway, self._access = gateway, access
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
            web.get(f"{sign}/screenshot.png", self._screenshot),
            web.get(f"{sign}/messages", self._messages),
            web.delete(f"{target}/messages/{{id}}", self._withdraw),
            web.put(f"{target}/content", self._show),
            web.delete(f"{target}/content", self._clear),
            web.put(f"{target}/values", self._values),
            web.put(f"{target}/brightness", self._brightness),
            web.put(f"{target}/power", self._power),
            web.get("/api/messages", self._named),
            web.get("/api/history", self._history),
            web.post("/api/reload", self._reload),
            web.get("/api/token", self._token),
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
        draft = await self._message(request) if request.method == "POST" else None
        png, adaptations = await self._painter.png(name, draft, seconds)
        # Clients refuse a header of many kilobytes.
        headers = {"Signwire-Adaptations": json.dumps(adaptations[:20])}
        return web.Response(body=png, content_type="image/png", headers=headers)

    async def _screenshot(self, request: web.Request) -> web.Response:
        [name] = self._names(request)
        try:
            png = await self._painter.screenshot(name)
        except InputError:
            raise
        except SignError as error:
            raise web.HTTPBadGateway(text=error.message) from None
        return web.Response(body=png, content_type="image/png")

    async def _messages(self, request: web.Request) -> web.Response:
        [name], fleet = self._names(request), self._gateway.fleet
        named = fleet.named_messages()
        return web.json_response([views.held(each, named) for each in fleet.messages(name)[name]])

    async def _named(self, request: web.Request) -> web.Response:
        _check_query(request)
        named = self._gateway.fleet.named_messages().values()
        return web.json_response([views.named(each) for each in named])

    async def _history(self, request: web.Request) -> web.Response:
        _check_query(request, "sign", "since", "until", "before", "limit")
        query, fleet = request.query, self._gateway.fleet
        limit = parse.named("limit", parse.whole(1, MAX_PAGE), query.get("limit", 100))
        before = parse.named("before", parse.whole(1, 2**63), query.get("before", 2**63))
        # In a URL, the + of an offset that was not escaped has become a space.
        since, until = (
            parse.named(
                key, parse.moment, re.sub(r"(?<=:\d\d) (?=\d\d)|(?<=\.\d{3}) ", "+", query[key])
            )
            if key in query
            else None
            for key in ("since", "until")
        )
        sign = query.get("sign")
        with contextlib.suppress(UnknownTargetError):  # It may be a group, or have left.
            sign = sign and self._gateway.targets("signs", sign)[0]
        found = fleet.history(sign, since=since, until=until, before=before, limit=limit + 1)
        entries, room = list[dict[str, Any]](), _PAGE_RESULTS
        while room > 0 and len(entries) < min(limit, len(found)):
            entries.append(views.entry(found[len(entries)], sign))
            room -= len(entries[-1]["results"])
        more = entries[-1]["id"] if len(found) > len(entries) else None
        return web.json_response({"entries": entries, "next": more})

    async def _reload(self, request: web.Request) -> web.Response:
        _check_query(request)
        changes = await self._gateway.reload(self._caller(request).name)
        return web.json_response(changes._asdict())

    async def _token(self, request: web.Request) -> web.Response:
        token = self._access.check_token(request)
        return web.json_response({"name": token.name, "read_only": token.read_only})

    async def _show(self, request: web.Request) -> web.Response:
        names, message = self._names(request), await self._message(request)
        return _answer(await self._gateway.show(names, message, self._caller(request)))

    async def _clear(self, request: web.Request) -> web.Response:
        names, given = self._names(request, "priority"), request.query.get("priority")
        if request.body_exists:
            raise InputError("DELETE takes no body. Write ?priority=N in the URL.")
        priority = None if given is None else parse.named("priority", parse.priority, given)
        return await self._take_down(request, names, priority, None)

    async def _withdraw(self, request: web.Request) -> web.Response:
        number = parse.named("id", parse.whole(0, 2**63), request.match_info["id"])
        return await self._take_down(request, self._names(request), None, number)

    async def _take_down(
        self, request: web.Request, names: list[str], priority: int | None, number: int | None
    ) -> web.Response:
        """The answer says how much went and what is up now, which may be a higher priority."""
        gateway = self._gateway
        counts = {
            name: sum(
                each.id is not None
                and priority in (None, each.priority)
                and number in (None, each.id)
                for each in messages
            )
            for name, messages in gateway.fleet.messages(names).items()
        }
        if number is not None and not any(counts.values()):
            raise UnknownTargetError(f"no message with the id {number} is held here.")
        outcomes = await gateway.clear(names, priority, self._caller(request), message=number)
        more = {
            sign["name"]: {"withdrawn": counts[sign["name"]]}
            | {key: sign[key] for key in ("priority", "text")}
            for sign in gateway.board.describe(names)
        }
        return _answer(outcomes, more)

    async def _values(self, request: web.Request) -> web.Response:
        names, values = self._names(request), payloads.changes(await _body(request))
        return _answer(await self._gateway.set_values(names, values, self._caller(request)))

    async def _brightness(self, request: web.Request) -> web.Response:
        names, percent = self._names(request), payloads.brightness(await _body(request))
        return _answer(await self._gateway.set_brightness(names, percent, self._caller(request)))

    async def _power(self, request: web.Request) -> web.Response:
        names, on = self._names(request), payloads.power(await _body(request))
        return _answer(await self._gateway.set_power(names, on, self._caller(request)))

    async def _events(self, request: web.Request) -> web.StreamResponse:
        if len(self._streams) >= MAX_STREAMS:
            raise web.HTTPTooManyRequests(text=f"the limit is {MAX_STREAMS} event streams.")
        self._streams.add(request.task)
        board = self._gateway.board
        edition = board.edition
        response = web.StreamResponse(
            headers={"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
        )
        try:
            with board.watch() as watcher, contextlib.suppress(ConnectionError, web.HTTPError):
                await response.prepare(request)
                while True:
                    signs = []
                    with contextlib.suppress(TimeoutError):
                        async with asyncio.timeout(_HEARTBEAT_SECONDS):
                            signs = board.describe(await watcher.changed())
                    events = "".join(f"data: {json.dumps(sign)}\n\n" for sign in signs)
                    if edition != board.edition:
                        self._access.check_token(request)  # It may have been revoked.
                        # As a comment, which clients that know only signs pass over.
                        events, edition = f": reloaded\n\n{events}", board.edition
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

    def _caller(self, request: web.Request) -> Caller:
        return Caller(self._access.check_token(request).name)

    async def _message(self, request: web.Request) -> payloads.Message:
        return await payloads.message(await _body(request), self._gateway.fleet.named_messages())

    def _names(self, request: web.Request, *parameters: str) -> list[str]:
        """The signs that are addressed."""
        _check_query(request, *parameters)
        return self._gateway.targets(request.match_info["kind"], request.match_info["name"])


def _check_query(request: web.Request, *parameters: str) -> None:
    """A misspelt ?priority= must not clear every priority."""
    for key in request.query:
        if key not in parameters:
            raise InputError("this route has no such parameter.").within(key[:60])


async def _body(request: web.Request) -> Any:
    try:
        async with asyncio.timeout(BODY_SECONDS):
            body = await request.read()
    except TimeoutError:
        raise web.HTTPRequestTimeout(text=f"the body took over {BODY_SECONDS} s.") from None
    except (web.RequestPayloadError, ConnectionError):
        raise web.HTTPBadRequest(text="the body is cut short or badly encoded.") from None
    return payloads.decode_json(payloads.decode_text(body))


def _answer(outcomes: list[Outcome], more: Mapping[str, Any] | None = None) -> web.Response:
    results = [
        {"name": name, "state": state, **complaint(error), "adaptations": notes, "unchanged": same}
        | (more or {}).get(name, {})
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
