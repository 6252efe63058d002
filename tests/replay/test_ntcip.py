"""The NTCIP plugin against a capture, IRIS, Net-SNMP and the examples in the MIB."""

import collections
import struct

from signwire.drivers.decoding import decode
from signwire.drivers.url import SignURL
from signwire_ntcip.card.card import NtcipCard
from signwire_ntcip.codec import codes, framing, objects, snmp
from signwire_ntcip.driver import DRIVER

PDUS = {
    "GetRequestPDU": snmp.Pdu.GET,
    "SetRequestPDU": snmp.Pdu.SET,
    "GetResponsePDU": snmp.Pdu.RESPONSE,
}
TAGS = {
    "Null": snmp.Tag.NULL,
    "Integer": snmp.Tag.INTEGER,
    "Counter": snmp.Tag.COUNTER,
    "OctetString": snmp.Tag.BYTES,
}


def message_of(meaning):
    return snmp.Message(
        community=meaning["community"].encode(),
        pdu=PDUS[meaning["pdu"]],
        request_id=meaning["request_id"],
        status=meaning["error_status"],
        index=meaning["error_index"],
        varbinds=tuple(
            snmp.Varbind(
                objects.parse_oid(oid),
                TAGS[kind],
                bytes.fromhex(value) if kind == "OctetString" else value,
            )
            for oid, kind, value in meaning["varbinds"]
        ),
    )


def check_frame(record, data, meaning):
    message, drop = message_of(meaning), meaning.get("address")
    inner, told = framing.unwrap(data)
    assert (snmp.decode(inner), told) == (message, drop)
    assert framing.wrap(snmp.encode(message), drop) == data
    (decoded,) = decode(DRIVER, data)
    assert (decoded.valid, decoded.direction) == (True, record["direction"])
    assert not [name for name in decoded.fields if name[0].isdigit()]


def check_crc(record, data, meaning):
    if "multi" in meaning:
        found = codes.message_crc(meaning["multi"].encode())
    else:
        *shape, transparent, color = struct.unpack(">BHHBB3s", data[:10])
        found = codes.graphic_id(*shape, data[10:], transparent=transparent, color=color)
    assert found == int(meaning["crc"], 16)


def check_code(record, data, meaning):
    named = codes.MessageId(
        memory=meaning["memory"], number=meaning["number"], crc=int(meaning["crc"], 16)
    )
    code = codes.Activation(
        minutes=meaning["minutes"], priority=meaning["priority"], message=named, sender="103.8.9.10"
    )
    assert code.encode() == data


def test_every_record_decodes_and_is_encoded_alike_or_gives_its_crc(frames):
    checks = {"snmp": check_frame, "pmpp": check_frame, "crc input": check_crc, "value": check_code}
    seen = collections.Counter()
    for record in frames("ntcip"):
        seen[kind := record["meaning"]["framing"]] += 1
        checks[kind](record, record["data"], record["meaning"])
    assert seen == {"snmp": 41, "pmpp": 2, "crc input": 7, "value": 1}


def test_the_virtual_sign_answers_the_capture_byte_for_byte(frames):
    card = NtcipCard(SignURL.parse("ntcip+emu://?size=145x27"))
    card[objects.FONT_VERSION[20]] = 0xB62F
    captured = [record for record in frames("ntcip") if record["evidence"] == "capture"]
    texts = []
    for request, reply in zip(captured[::2], captured[1::2], strict=True):
        assert card.handle(request["data"]) == reply["data"], request["id"]
        texts.append(card.text())
    assert texts[-4:] == ["", "TEST", "TEST", ""]
