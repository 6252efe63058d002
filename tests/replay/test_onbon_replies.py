"""Replies with what the vendor's Java parsers read from them, and the SDKs' program locks."""

from datetime import datetime
from ipaddress import IPv4Address

import pytest

import signwire
from signwire import Colors
from signwire.drivers.decoding import decode
from signwire.sdk import Bitmap, wire
from signwire.virtual import VirtualBus
from signwire_onbon.dynamic.codec import frame

QUERIES = {
    "A280": "identify",
    "A284": "read_firmware",
    "A28A": "read_controller_id",
    "A28F": "read_status",
    "A482": "read_network",
    "A483": "search_network",
}
CLOCK = ("rtcYear", "rtcMonth", "rtcDay", "rtcDate", "rtcHour", "rtcMinute", "rtcSecond")
#: The reply's head, reserved bytes, and what we pass over: the weekday and the web account.
NOT_READ = {
    "cmdGroup", "cmd", "status", "error", "backup", "reserved1", "switchMode", "events", "rtcWeek",
    "webUserId", "webControllerName", "webGroupNum",
}  # fmt: skip


def same(value):
    return value


def number(digits):
    return int.from_bytes(bytes.fromhex(digits), "little")


def text(value):
    """Java gives some texts as they are, and others in hex."""
    return bytes.fromhex(value).rstrip(b"\0").decode() if len(value) > 16 else value


def address(digits):
    return str(IPv4Address(bytes.fromhex(digits)))


def level(step):
    return step - 1


def from_bcd(value):
    return int(f"{value:x}")


#: By the vendor's name: ours, and how the vendor's value is written by us.
FIELDS = {
    "address": ("address", number),
    "barcode": ("barcode", text),
    "barcodeFlag": ("has_barcode", same),
    "baudrate": ("baud", {1: 9600, 2: 57600}.get),
    "brightness": ("level", level),
    "brightnessMode": ("brightness_mode", same),
    "cascadeMode": ("cascaded", same),
    "color": ("colors", {3: Colors.RG}.get),
    "colorCodec": ("rgb565", same),
    "controllerType": ("device_type", number),
    "currentBrigtness": ("level", level),
    "currentOnOffStatus": ("power", same),
    "currentProgram": ("program", same),
    "customerId": ("network_id", text),
    "firmwareDateTime": ("built", same),
    "firmwareName": ("name", same),
    "firmwareVersion": ("firmware", same),
    "gateway": ("gateway", address),
    "grayFlag": ("grey", same),
    "heartBeatInterval": ("heartbeat_seconds", same),
    "hostFlag": ("cascade_host", same),
    "humidity": ("humidity", same),
    "id": ("id", bytes.fromhex),
    "ip": ("ip", address),
    "ipMode": ("ip_mode", same),
    "ipStatus": ("ip_assigned", same),
    "logFlag": ("has_logo", same),
    "mac": ("mac", lambda digits: bytes.fromhex(digits).hex(":")),
    "netId": ("network_id", text),
    "noise": ("noise", same),
    "packageMode": ("packet_mode", same),
    "password": ("password", same),
    "accessPassword": ("password", same),
    "port": ("port", same),
    "powerOnDelay": ("power_on_delay", same),
    "programLocked": ("program_locked", same),
    "programLockStatus": ("program_locked", same),
    "programNum": ("programs", same),
    "rowsPerChanel": ("rows_per_channel", same),
    "rtcStatus": ("clock_healthy", same),
    "runningMode": ("running_mode", same),
    "scanConfNumber": ("scan_configuration", same),
    "screenHeight": ("height", same),
    "screenLocked": ("screen_locked", same),
    "screenLockStatus": ("screen_locked", same),
    "screenOnOff": ("power", same),
    "screenParaStatus": ("configured", same),
    "screenWidth": ("width", same),
    "serverIp": ("server_ip", address),
    "serverMode": ("server_mode", same),
    "serverPort": ("server_port", same),
    "subnetMask": ("mask", address),
    "temperature1": ("celsius_1", same),
    "temperature2": ("celsius_2", same),
    "testButtonStatus": ("test_button", same),
    "timingOnOff": ("power_scheduled", same),
    "udpPackageMode": ("udp_packet_mode", same),
    "unitWidth": ("unit_width", same),
    "webInfo": ("web", same),
}


def flat(message):
    fields = {}
    for name, value in vars(message).items():
        fields |= flat(value) if isinstance(value, wire.Struct) else {name: value}
    return fields


def ours(reply, record):
    if isinstance(reply, bytes):
        return {"id": reply}
    fields = flat(reply)
    fields.setdefault("firmware", fields.get("version"))
    if record["meaning"]["code"] == "A28F" and record["driver"] == "bx6e":
        fields |= vars(reply.sensors)
    elif record["meaning"]["code"] == "A28F":  # This SDK gives a temperature's first two bytes raw.
        fields["celsius_1"] = number(reply.temperature_1[:2].hex())
        fields["celsius_2"] = number(reply.temperature_2[:2].hex())
    return fields


def theirs(record):
    read = dict(record["meaning"]["vendor_read"])
    if server := dict(read.pop("serverInfo", {})):
        read |= {"serverIp": server.pop("ip"), "serverPort": server.pop("port"), **server}
    fields = {}
    if parts := [read.pop(name) for name in CLOCK if name in read]:
        left_in_bcd = record["meaning"]["code"] == "A483"
        fields["clock"] = datetime(*map(from_bcd if left_in_bcd else same, parts))
    return fields | {
        FIELDS[name][0]: FIELDS[name][1](read[name]) for name in read.keys() - NOT_READ
    }


@pytest.fixture
def oracles(frames):
    return [
        record
        for record in frames("onbon-programs")
        if record["meaning"].get("vendor_read") and record["meaning"]["code"] in QUERIES
    ]


@pytest.fixture
def locks(frames):
    return [r for r in frames("onbon-programs") if r["meaning"].get("what") == "lock program"]


async def test_every_reply_reads_to_the_vendors_values(oracles):
    assert {record["meaning"]["code"] for record in oracles} == QUERIES.keys()
    for record in oracles:
        driver = record["driver"]
        with VirtualBus([f"{driver}+emu://"], name="oracle") as bus:
            bus.cards[0].handle = lambda _, record=record: record["data"]
            async with signwire.connect(f"{driver}+emu://oracle?model={driver[2:]}2") as sign:
                reply = await getattr(sign.native, QUERIES[record["meaning"]["code"]])()
        found, wanted = ours(reply, record), theirs(record)
        assert {name: found[name] for name in wanted} == wanted, record["id"]


def test_a_virtual_cards_replies_are_as_long_as_those_that_the_vendor_read(oracles):
    for record in oracles:
        card = VirtualBus([f"{record['driver']}+emu://"]).cards[0]
        header, head, body = frame.unpack(record["data"])
        asked = frame.pack(
            header.version, frame.request_data(head.code & ~0x80, b""), destination=1
        )
        assert len(frame.unpack(card.handle(asked)).body) == len(body), record["id"]


def test_every_program_lock_is_decoded_and_taken(locks):
    assert {record["driver"] for record in locks} == {"bx5e", "bx5q", "bx6e", "bx6q"}
    for record in locks:
        model = record["meaning"].get("mock_card", f"{record['driver'][2:]}2").partition("-")[0]
        card = VirtualBus([f"{record['driver']}+emu://?model={model}"]).cards[0]
        card.programs[7] = Bitmap(1, 1, bytes(3))
        (found,) = decode(card.url.driver, record["data"])
        seconds = 1 if "unlockProgram" in record["id"] else 30
        assert (found.fields["name"], found.fields["seconds"]) == ("P007", seconds), record["id"]
        assert not frame.unpack(card.handle(record["data"])).head.failed, record["id"]
        assert card._status().program_locked == found.fields["locked"]


@pytest.mark.parametrize("name", ["c5-serial-lock_program", "c6-serial-lock_program"])
async def test_the_client_locks_a_program_as_the_c_sdk_does(locks, name):
    (record,) = (each for each in locks if each["id"] == name)
    url, frames = f"{record['driver']}+emu://?model={record['driver'][2:]}2", []
    async with signwire.connect(url, trace=lambda _, data: frames.append(data)) as sign:
        sign.virtual.programs[7] = Bitmap(1, 1, bytes(3))
        await sign.native.lock_program(7, seconds=30)
    assert frame.unpack(frames[-2])[1:] == frame.unpack(record["data"])[1:]
