"""The gateway in Prometheus's text format."""

from collections.abc import Iterator, Mapping

from .gateway import Gateway

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})


def render(gateway: Gateway) -> str:
    signs = gateway.fleet.status().values()
    up = {sign.name: sign.health == "online" for sign in signs}
    pending = {sign.name: sign.pending for sign in signs}
    latency = {sign.name: sign.latency for sign in signs if sign.latency is not None}
    broker = {} if gateway.mqtt is None else {"": gateway.mqtt}
    saved = {"": gateway.saver.error is None}
    return "".join(
        [
            *_family("sign_up", "Whether the sign answers.", "sign", up),
            *_family("sign_pending", "Whether the sign is owed content.", "sign", pending),
            *_family("sign_latency_seconds", "What its last answer took.", "sign", latency),
            *_family("results_total", "Changes, one for each sign.", "state", gateway.counts),
            *_family("state_saved", "Whether the state file is up to date.", None, saved),
            *_family("mqtt_connected", "Whether the broker is connected.", None, broker),
        ]
    )


def _family(
    name: str, meaning: str, label: str | None, samples: Mapping[str, float]
) -> Iterator[str]:
    yield f"# HELP signwire_{name} {meaning}\n"
    yield f"# TYPE signwire_{name} {'counter' if name.endswith('_total') else 'gauge'}\n"
    for key, value in samples.items():
        labels = f'{{{label}="{key.translate(_ESCAPES)}"}}' if label else ""
        yield f"signwire_{name}{labels} {value:.12g}\n"
