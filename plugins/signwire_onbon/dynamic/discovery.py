"""Finding cards by UDP, and recognising those that dial in."""

from collections.abc import Sequence
from contextlib import suppress

import attrs

from signwire import DecodeError
from signwire.sdk import Found, Search, wire
from signwire_onbon.dial_in import Caller
from signwire_onbon.dynamic.codec import frame, general
from signwire_onbon.dynamic.codec.messages import MESSAGES
from signwire_onbon.dynamic.codec.reports import Network, Screen, SearchResult
from signwire_onbon.dynamic.driver import TCP_PORT, UDP_PORT
from signwire_onbon.dynamic.series import Series, driver_for


class DynamicCaller(Caller):
    echoes_keep_alive = True

    def network_id(self, frame: bytes) -> str | None:
        _, report = _report(frame)
        if not isinstance(report, Network | SearchResult):
            return None
        name, barcode = _name(report), _barcode(report)
        self.aliases = (barcode,) if barcode and barcode != name else ()
        return name


@attrs.define
class _Answers:
    """What one card told. It takes two replies to give both its panel and its port."""

    screen: Screen | None = None
    by_port: dict[int, Network | SearchResult] = attrs.Factory(dict)


async def find_cards(
    search: Search, drivers: Sequence[Series], *more_questions: wire.Struct
) -> list[Found]:
    """The cards of these drivers that answer on the search port."""
    questions = (general.Ping(), general.ReadNetwork(), *more_questions)
    datagrams = [
        frame.pack(
            series.generation.header.VERSION,
            frame.request_data(series.generation.codes[type(question)], question.encode()),
            destination=frame.ANY,
            protocol_type=series.protocol_type,
        )
        for series in drivers
        for question in questions
    ]
    cards: dict[tuple[str, int], _Answers] = {}
    async for datagram, host in search.ask(UDP_PORT, *datagrams):
        for each in frame.framer().feed(datagram):
            with suppress(DecodeError):
                header, report = _report(each)
                card = cards.setdefault((host, header.device_type), _Answers())
                if isinstance(report, Network | SearchResult):
                    card.by_port[report.interface.port] = report
                screen = report.screen if isinstance(report, SearchResult) else report
                card.screen = screen if isinstance(screen, Screen) else card.screen
    by_name = {series.name: series for series in drivers}
    found = []
    for (host, stated_type), card in cards.items():
        device_type = card.screen.device_type if card.screen else stated_type
        if series := by_name.get(driver_for(device_type) or ""):
            found += [
                _found(series, host, device_type, card.screen, network)
                for network in card.by_port.values()
            ]
            if card.screen and not card.by_port:
                found.append(_found(series, host, device_type, card.screen, None))
    return found


def _report(data: bytes) -> tuple[frame.AnyHeader, wire.Struct | None]:
    header, head, body = frame.unpack(data)
    kind = MESSAGES.get(head.code) if isinstance(head, frame.ReplyHead) else None
    return header, kind.decode(body)[0] if kind else None


def _name(report: Network | SearchResult) -> str | None:
    return report.network_id.strip() or _barcode(report) or None


def _barcode(report: Network | SearchResult) -> str:
    return (report.barcode or "").strip()


def _found(
    series: Series,
    host: str,
    device_type: int,
    screen: Screen | None,
    network: Network | SearchResult | None,
) -> Found:
    options: dict[str, object] = {"model": series.model_of(device_type)}
    details: dict[str, object] = {"device_type": f"{device_type:04X}"}
    note = None
    if isinstance(network, SearchResult):
        screen = network.screen
    if screen:
        details |= {"firmware": screen.firmware, "address": screen.address}
        if screen.configured and screen.width and screen.height:
            options |= {"size": f"{screen.width}x{screen.height}", "color": screen.colors}
        else:
            note = "the card has no screen parameters. Load them with the vendor's software"
    if network:
        details |= {"mac": network.mac, "ip": network.interface.ip}
        if barcode := _barcode(network):
            details["barcode"] = barcode
    port = (network and network.interface.port) or TCP_PORT
    query = "&".join(f"{name}={value}" for name, value in options.items() if value)
    url = f"{series.name}+tcp://{host}:{port}?{query}".removesuffix("?")
    return Found(url, _name(network) if network else None, details, note)
