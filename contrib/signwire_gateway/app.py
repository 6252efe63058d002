"""The web application: the API and the page, behind the guards."""

import json
import logging
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from signwire import InputError, SignError

from .api import Api
from .gateway import Gateway, UnknownTargetError, complaint
from .guards import Access, RateLimit
from .payloads import MAX_BYTES, MalformedError

_log = logging.getLogger("signwire.gateway")
_HERE = Path(__file__).parent
# Not from `mimetypes`: the registry of Windows may call a script plain text.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_STATUSES = ((UnknownTargetError, 404), (MalformedError, 400), (InputError, 422))


def build_app(gateway: Gateway, access: Access) -> web.Application:
    api, limit = Api(gateway, access), RateLimit()
    # The page holds no data, and has to load before it can ask for the token.
    page = {f"/{file.name}": file for file in (_HERE / "page").iterdir() if file.suffix in _TYPES}
    page["/"] = page.pop("/index.html")

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        access.check_site(request)
        if request.path not in page:
            access.check_token(request)
            limit.check(request)  # After the token, so that strangers use up no one's allowance.
        return await handler(request)

    app = web.Application(middlewares=[_errors_as_json, guard], client_max_size=MAX_BYTES)
    files = [web.get(path, _file(file.read_bytes(), file.suffix)) for path, file in page.items()]
    described = web.get("/api/openapi.json", _file(_description(), ".json"))
    app.add_routes([*api.routes(), *files, described])
    app.on_response_prepare.append(_add_headers)
    app.on_shutdown.append(api.end_streams)
    return app


def _description() -> bytes:
    routes, schemas = (
        json.loads((_HERE / "openapi" / name).read_bytes())
        for name in ("routes.json", "schemas.json")
    )
    routes["components"]["schemas"] = schemas
    return json.dumps(routes).encode()


def _file(body: bytes, suffix: str) -> Handler:
    async def send(request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=_TYPES[suffix], charset="utf-8")

    return send


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except web.HTTPError as error:
        headers = {key: value for key, value in error.headers.items() if key != "Content-Type"}
        body = complaint(SignError(error.text or error.reason))
        return web.json_response(body, status=error.status, headers=headers)
    except SignError as error:
        status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 500)
        if status == 500:
            _log.error("%r", str(error))
        return web.json_response(complaint(error), status=status)
    except (web.HTTPException, ConnectionError):
        raise
    except Exception as error:
        _log.exception("%r failed", request.path)
        failure = SignError(f"the gateway failed with {type(error).__name__}. Its log has more.")
        return web.json_response(complaint(failure), status=500)
