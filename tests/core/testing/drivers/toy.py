"""A small sound driver for a made-up card, whose frames are lines of JSON with a sum."""

import json
import zlib

from PIL import Image

from signwire import Ability, Colors, DecodeError, Display, Effect, Profile, RefusedError
from signwire.sdk import (
    Bitmap,
    Box,
    CardFont,
    CardText,
    Color,
    Driver,
    FrameDisplay,
    Layer,
    Motion,
    Run,
    VirtualCard,
    wire,
)

FONT = CardFont(8, 6, 0)


def encode(address, command, *arguments):
    body = json.dumps([address, command, *arguments]).encode()
    return b"\x02%08x%s\n" % (zlib.crc32(body), body)


def decode(frame):
    total, body = frame.lstrip(b"\x02")[:8], frame.lstrip(b"\x02")[8:-1]
    if total != b"%08x" % zlib.crc32(body):
        raise DecodeError("the sum is wrong.")
    return json.loads(body)


def layer(record, since):
    box, pages = Box(*record[0]), []
    for dots, effect, speed, hold, used in record[1]:
        image = Image.new("RGB", box[2:])
        image.paste("red", mask=Image.frombytes("1", box[2:], bytes.fromhex(dots)))
        pages.append(Bitmap.of(image, Motion(Effect(effect), speed, hold), used))
    return Layer(box, pages, since)


def dots(image):
    return image.getchannel("R").convert("1").tobytes().hex()


class Card(VirtualCard):
    def __init__(self, url):
        super().__init__(url)
        self.programs, self.playing, self.spoken = {}, None, []
        self.restart()

    def restart(self):
        self.live, self.variables, self.variable, self.until = [], {}, None, None

    def handle(self, frame):
        return self.answer(frame, self.obey)

    def busy(self, frame):
        return self.answer(frame, lambda *request: "busy")

    def answer(self, frame, obey):
        try:
            address, command, *arguments = decode(frame)
        except DecodeError:
            return None
        if self.is_mine(address) and command != "reply":
            return encode(address, "reply", obey(command, *arguments))
        return None

    def is_mine(self, address):
        return address == self.address

    def obey(self, command, first=None, second=None):
        match command:
            case "show":
                self.live = [layer(record, self.uptime) for record in first]
                self.until = second and self.uptime + second
            case "store":
                self.programs[first] = [layer(record, self.uptime) for record in second]
                self.live, self.playing = [], first
                self.flash_writes += 1
            case "play":
                self.live, self.playing = [], first
            case "set":
                self.variables.update(first)
            case "show-variable":
                self.variable = first
            case "brightness":
                self.brightness = first
            case "speak":
                self.spoken.append(first)

    def layers(self):
        if self.variable:
            run = Run(self.variables.get(self.variable, ""), Color(255, 0, 0))
            return [Layer(Box(0, 0, 32, 8), [CardText(((run,),), FONT)])]
        if self.live and not (self.until and self.uptime > self.until):
            return self.live
        programs = [
            each for number, each in self.programs.items() if self.playing in (number, None)
        ]
        return programs[int(self.uptime / 5) % len(programs)] if programs else []


class Client:
    def __init__(self, channel):
        self.channel, self.address = channel, channel.url.options.address or 1

    async def ask(self, *request):
        await self.channel.exchange(encode(self.address, *request), self.match)

    def match(self, frame):
        address, command, *error = decode(frame)
        if (address, command) != (self.address, "reply"):
            return None
        if error[0]:
            raise RefusedError("the card is busy.", 1, transient=True)
        return True


class Toy(Display):
    def areas(self, update):
        return list(update.areas.values())

    def box(self, area):
        return area.box

    def pages(self, area):
        return area.bitmaps

    def effect(self, motion):
        return motion.effect

    def hold(self, motion):
        return motion.hold

    def record(self, area):
        return self.box(area), [
            (dots(p.image), self.effect(p.motion), p.motion.speed, self.hold(p.motion), p.used)
            for p in self.pages(area)
        ]

    async def _apply(self, update, profile):
        await self.native.ask("show", list(map(self.record, self.areas(update))), update.ttl)

    async def _clear(self):
        await self.native.ask("show", [])

    async def _ping(self):
        await self.native.ask("ping")

    async def _store(self, areas, profile, program, progress):
        await self.native.ask("store", program or 0, list(map(self.record, areas)))

    async def _play(self, program):
        await self.native.ask("play", program)

    async def _set_variables(self, values):
        await self.native.ask("set", list(values.items()))

    async def _set_brightness(self, percent):
        await self.native.ask("brightness", percent)

    async def _speak(self, text):
        await self.native.ask("speak", text)


class Frames(FrameDisplay):
    """The same card, driven as one that takes whole frames and never replies."""

    async def _show_frame(self, image):
        record = (0, 0, *image.size), [(dots(image), "static", 32, 3, None)]
        await self.channel.send(encode(self.url.options.address or 1, "show", [record]))


class MuteCard(Card):
    def answer(self, frame, obey):
        super().answer(frame, obey)


PANEL = Profile(model="toy", width=32, height=16, colors=Colors.MONO)
MODEL = Profile(
    model="toy",
    width=32,
    height=16,
    colors=Colors.MONO,
    max_zones=6,
    max_ttl=60,
    effects=frozenset(Effect),
    abilities=frozenset(map(Ability, ("brightness", "store", "programs", "variables", "speech"))),
)
DRIVER = Driver(
    name="toy",
    summary="A made-up card",
    models={"toy": MODEL},
    client=Client,
    display=Toy,
    framer=lambda: wire.Delimited(2, 10, 2**20),
    card=Card,
    tcp_port=7000,
)
