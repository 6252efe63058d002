"""The OpenAPI description, against what the routes take and give."""

import json
import re

import attrs
import jsonschema
import pytest

from signwire import Clock, Countdown, Picture, Table, Text
from signwire_gateway import payloads
from signwire_gateway.api import Api

DOT = "data:image/gif;base64,R0lGODlhAQABAIAAAP8AAAAAACwAAAAAAQABAAACAkQBADs="
TAKEN = [
    {"text": 12, "effect": None, "ttl": None, "when": None, "values": None, "color": [0, 255, 0]},
    {"text": ["A", 1, {"text": "B", "color": "green"}], "hold": 2, "speed": "slow", "version": 1},
    {"pages": ["A", 2, {"picture": DOT, "fit": "none"}], "priority": 5, "force": True},
    {"zones": ["A"]},
    {"zones": [{"text": "A", "width": "50%"}, {"clock": True, "x": 64}]},
    {"rows": [1, {"columns": ["A", {"clock": "%H:%M"}]}], "weights": [1, 1]},
    {"table": [["A", None, 1]], "align": ["left", "left", "right"]},
    {"countdown": "2040-01-01T00:00", "format": "%d", "done": "GO"},
    {"text": "{n}", "values": {"n": 1}, "when": {"days": ["mon", 2], "hours": "1:00-2:00"}},
    {"text": "A", "starts": "2020-01-01T00:00"},
    {"message": "m"},
]
REFUSED = [
    {"text": "A", "priority": 101},
    {"text": "A", "values": {"n": None}},
    {"text": "A", "when": {"weeks": "1"}},
    {"text": "A", "align": "up"},
    {"picture": "logo.png"},
    {"text": "A", "ttl": 0},
    {"text": "A", "version": 2},
]


def errors(description, schema, data):
    whole = {**schema, "components": description["components"]}
    return [each.message for each in jsonschema.Draft202012Validator(whole).iter_errors(data)]


async def test_it_has_every_route_and_every_key_of_a_message(site):
    async with site() as api:
        description = (await api.call("GET", "/api/openapi.json")).body
        served = {("get", "/api/openapi.json")} | {
            (route.method.lower(), re.sub(r"\{kind.*?\}", kind, route.path).replace(":[^/]+", ""))
            for route in Api(api.gateway, None).routes()
            for kind in ("signs", "groups" if "groups" in route.path else "signs")
        }
    paths, components = description["paths"], description["components"]
    assert served == {(key, path) for path in paths for key in paths[path] if key != "parameters"}
    for kind, name in re.findall(r'"#/components/(\w+)/(\w+)"', json.dumps(description)):
        assert name in components[kind]
    schemas = components["schemas"]
    assert schemas["Result"]["properties"]["state"]["enum"] == list(api.gateway.counts)
    settings = {
        name
        for kind in (Text, Table, Picture, Clock, Countdown)
        for name in attrs.fields_dict(kind)
    }
    firsts = {"spans", "rows", "source", "until"}
    assert settings - firsts - set(schemas["Content"]["properties"]) == {"font"}  # It names a file.
    assert set(payloads._TERMS) <= set(schemas["Message"]["allOf"][1]["properties"])


@pytest.mark.parametrize(
    ("bodies", "taken"), [(TAKEN, True), (REFUSED, False)], ids=["taken", "refused"]
)
async def test_it_and_the_route_agree_on_a_message(site, bodies, taken):
    async with site(messages={"m": "M"}) as api:
        description = (await api.call("GET", "/api/openapi.json")).body
        for body in bodies:
            answer = await api.put("gate", "content", body)
            faults = errors(description, {"$ref": "#/components/schemas/Message"}, body)
            assert (answer.status < 300, not faults) == (taken, taken), (body, answer.body, faults)


async def test_every_answer_is_as_described_with_no_key_left_out(site):
    async with site(messages={"m": {"text": "M", "to": "all", "when": {"days": "mon"}}}) as api:
        description = (await api.call("GET", "/api/openapi.json")).body
        components = description["components"]
        for schema in components["schemas"].values():
            if "properties" in schema and schema is not components["schemas"]["Result"]:
                schema["additionalProperties"] = False
        calls = [
            ("put", "/api/signs/{name}/content", {"text": "A", "ttl": 60}),
            *(("get", path, None) for path, item in description["paths"].items() if "get" in item),
            ("delete", "/api/signs/{name}/messages/{id}", None),
            ("post", "/api/reload", None),
        ]
        checked = 0
        for method, path, body in calls:
            described = next(iter(description["paths"][path][method]["responses"].values()))
            described = components["responses"].get(
                described.get("$ref", "").split("/")[-1], described
            )
            if content := described["content"].get("application/json"):
                answer = await api.call(method.upper(), path.format(name="gate", id=1), body)
                assert (answer.status, errors(description, content["schema"], answer.body)) == (
                    200,
                    [],
                )
                checked += 1
        assert checked == 11
