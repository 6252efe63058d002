"""The routes and JSON keys that clients rely on, as a running gateway gives them."""

import re

from signwire_gateway.app import build_app
from signwire_gateway.guards import Access

CALLS = [
    ("GET", "/api/signs", None),
    ("GET", "/api/signs/gate", None),
    ("GET", "/api/health", None),
    ("PUT", "/api/signs/gate/content", {"text": "A"}),
    ("PUT", "/api/groups/yard/content", {"text": "{missing}"}),
    ("PUT", "/api/groups/nowhere/content", {"text": "A"}),
    ("GET", "/api/signs/gate/messages", None),
    ("GET", "/api/history", None),
    ("GET", "/api/token", None),
    ("POST", "/api/reload", None),
    ("DELETE", "/api/signs/gate/content?priority=5", None),
    ("PUT", "/api/signs/gate/values", {"free": 1}),
    ("PUT", "/api/signs/gate/brightness", {"percent": 50}),
    ("PUT", "/api/signs/gate/power", {"on": True}),
]


def keys(data, path=""):
    if isinstance(data, list):
        for item in data:
            yield from keys(item, f"{path}[]")
    elif isinstance(data, dict):
        for key, item in data.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")


async def test_routes_and_keys_are_as_generated_before(site, pinned):
    async with site() as api:
        routes = build_app(api.gateway, Access("127.0.0.1", None, ())).router.routes()
        paths = {(each.method, each.resource.canonical) for each in routes}
        # The files of the page come and go with it.
        lines = [" ".join(each) for each in paths if not each[1].endswith(("js", "css", "svg"))]
        for method, path, body in CALLS:
            answer = await api.call(method, path, body)
            lines += [f"{method} {path} {answer.status} {key}" for key in keys(answer.body)]
        metrics = (await api.call("GET", "/metrics")).body.decode()
        schemas = (await api.call("GET", "/api/openapi.json")).body["components"]["schemas"]
    lines += [f"metric {name}" for name in re.findall(r"# TYPE (.*)", metrics)]
    for name, schema in schemas.items():
        lines += [f"schema {name}.{key}" for key in schema.get("properties", ())]
    pinned("http", lines)
