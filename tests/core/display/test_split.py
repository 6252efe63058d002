"""On a slow line only the changing part of a zone is sent, and no frame leaves half a picture."""

import asyncio
import random

import pytest
from PIL import Image

import signwire
from signwire import Clock, Picture, Scene, SignError, Text
from signwire.virtual import VirtualBus
from signwire_onbon.refusals import Error

pytestmark = pytest.mark.fake_time
PANELS = {"bx5e": "rg", "bx5q": "full", "bx6e": "rg", "bx6q": "full"}
DARK = bytes(128 * 32 * 3)


@pytest.fixture(params=PANELS)
def url(request):
    return f"{request.param}+emu://slow?size=128x32&color={PANELS[request.param]}&baud=57600"


class Watched:
    """A card, the screens that its frames have left, and the faults that are to strike next."""

    def __init__(self, card):
        self.card, self.screens, self.faults = card, [], []
        self._handle, card.handle = card.handle, self._take

    def _take(self, frame):
        fault = self.faults.pop(0) if self.faults else None
        reply = None if fault == "request" else self._handle(frame)
        self.screens.append(self.screen)
        return None if fault else reply

    @property
    def screen(self):
        return self.card.image().tobytes()

    def seen(self):
        screens, self.screens = set(self.screens), []
        return screens


@pytest.fixture
def watched(url):
    with VirtualBus([url], name="slow", baud=57600) as bus:
        yield Watched(bus.cards[0])
    assert bus.cards[0].warnings == []


@pytest.fixture
def whole(url):
    """Gives the screen of a card that is sent this content in one piece."""

    async def draw(content):
        async with signwire.connect(url.replace("//slow", "//"), split=False) as sign:
            await sign.show(content)
            return sign.virtual.image().tobytes()

    return draw


async def count(sign, numbers=range(151, 157), **terms):
    return [(await sign.show(f"FREE {number}", **terms)).bytes_sent for number in numbers]


def contents(chance):
    """Mostly a counter's next step; at times a leap, other words, or another layout."""
    number, other, form = 195, 7, "FREE {}"
    while True:
        number += chance.choice([1, 1, 1, 1, -1, 0, 10, chance.randint(-90, 90)])
        other += chance.random() < 0.3
        if chance.random() < 0.1:
            form = chance.choice(["FREE {}", "{} kg", "P {} LEFT", "{1} / {0}"])
        words = form.format(number, other)
        if chance.random() < 0.05:
            yield Scene.rows(words)
        else:
            yield Text(words, color="red" if chance.random() < 0.95 else "green")


@pytest.mark.parametrize("seed", range(3))
async def test_every_frame_leaves_the_old_picture_or_the_new(url, watched, whole, seed):
    chance, parted = random.Random(seed), 0
    async with signwire.connect(url) as sign:
        old = DARK
        for _, content in zip(range(70), contents(chance), strict=False):
            new = await whole(content)
            ttl = 600 if chance.random() < 0.04 else None
            await sign.show(content, ttl=ttl, force=chance.random() < 0.05)
            await asyncio.sleep(chance.choice([0] * 8 + [5, 70]))
            assert watched.seen() <= {old, new} and watched.screen == new
            old, parted = new, parted + (len(watched.card.areas) > 1)
    assert parted > 15


@pytest.mark.parametrize("seed", range(3))
async def test_lost_frames_leave_no_half_picture(url, watched, whole, seed):
    chance, failures = random.Random(seed), 0
    async with signwire.connect(url, retries=seed % 2) as sign:
        await sign.show("FREE 194")
        possible = watched.seen() - {DARK}
        for _, content in zip(range(70), contents(chance), strict=False):
            possible.add(new := await whole(content))
            watched.faults = chance.choices([None, "request", "reply"], [6, 1, 1], k=8)
            if chance.random() < 0.15:
                watched.faults[chance.randrange(4) :] = [chance.choice(["request", "reply"])] * 2
            try:
                await sign.show(content)
            except SignError:
                failures += 1
                assert watched.seen() <= possible
            else:
                assert watched.seen() <= possible and watched.screen == new
                possible = {new}
    assert failures


@pytest.mark.parametrize(
    "following",
    [
        Scene.columns("A", "B", "C", "D"),
        Scene.rows("FREE", "156"),
        Text("EVACUATE NOW BY THE STAIRS", effect="scroll-left"),
    ],
)
async def test_strips_are_joined_unseen_before_other_content(url, watched, following):
    async with signwire.connect(url) as sign, signwire.connect(url.replace("slow", "")) as twin:
        await count(sign)
        old = watched.screen
        watched.seen()
        await sign.show(following)
        await twin.show(following)
        assert watched.screens[:2] == [old, old]
        assert watched.card.areas == twin.virtual.areas


async def test_zones_share_the_areas_that_are_spare(url, watched, whole):
    async with signwire.connect(url) as sign:
        for number in range(95, 125):
            scene = Scene.rows(f"LEVEL ONE {number}", f"{number // 2} LEVEL TWO")
            await sign.show(scene)
            assert watched.screen == await whole(scene)
        assert len(watched.card.areas) > 2


async def test_a_card_with_no_area_to_spare_is_sent_whole_zones():
    async with signwire.connect("bx5e+emu://?size=256x64&color=rg&baud=9600") as sign:
        for number in range(151, 156):
            await sign.show(Scene.rows("A", "B", "C", f"FREE {number}"))
        assert [area.box.width for area in sign.virtual.areas.values()] == [256] * 4


async def test_a_picture_that_is_lit_all_over_is_split_and_joined(url, watched, whole):
    def gauge(level):
        image = Image.new("RGB", (128, 32), "red")
        image.paste("lime", (110, level, 120, 32))
        return Picture(image)

    async with signwire.connect(url) as sign:
        for level in range(6):
            await sign.show(gauge(level))
            assert watched.screen == await whole(gauge(level))
        assert len(watched.card.areas) > 1
        old, all_but_a_row = watched.screen, 31 * 128 * 3
        watched.seen()
        await sign.show(Scene.columns("A", "B"))
        assert {screen[:all_but_a_row] for screen in watched.screens[:2]} == {old[:all_but_a_row]}


async def test_a_first_show_a_quick_line_and_the_option_send_whole_zones(url):
    async def frames(url, **options):
        sent = []

        def trace(way, frame):
            if way == "sent":
                sent.append(frame)

        async with signwire.connect(url, trace=trace, **options) as sign:
            await sign.show("FREE 150")
            first = list(sent)
            await count(sign)
        return first, sent

    url = url.replace("slow", "")
    on, off = await frames(url), await frames(url, split="off")
    assert on[0] == off[0] and on[1] != off[1]
    assert await frames(url.replace("&baud=57600", "")) == off


async def test_a_broadcast_is_never_split(url, watched):
    async with signwire.connect(url, address=0xFFFF) as sign:
        await sign.show(Clock("%H:%M:%S"))
        await asyncio.sleep(15)
        assert len(watched.card.areas) == 1


async def test_a_ttl_takes_all_of_the_number_at_once_and_for_good(url, watched, whole):
    async with signwire.connect(url) as sign:
        await count(sign)
        await count(sign, (157, 158, 159), ttl=5)
        watched.seen()
        screens = set()
        for _ in range(140):
            screens.add(watched.screen)
            await asyncio.sleep(0.05)
        assert screens == {await whole("FREE 159"), DARK}
        await sign.show(Scene.columns("A", "B"))
        assert await whole("FREE 159") not in watched.seen()


async def test_a_clearing_whose_reply_is_lost_is_not_undone(url, watched, whole):
    async with signwire.connect(url, retries=0) as sign:
        await count(sign)
        watched.faults = ["reply"]
        with pytest.raises(SignError):
            await sign.clear()
        watched.seen()
        await sign.show("OPEN")
        assert watched.seen() <= {DARK, await whole("OPEN")}


@pytest.mark.parametrize("busy", [False, True])
async def test_an_unnoticed_power_cut_is_mended_within_the_refresh(url, watched, whole, busy):
    async with signwire.connect(url, refresh=20) as sign:
        await count(sign)
        watched.card.power_cycle()
        for second in range(22):
            if busy or not second:
                await sign.show(f"FREE {158 - second % 2}")
            await asyncio.sleep(1)
        assert watched.screen == await whole("FREE 157" if busy else "FREE 158")


async def test_a_clock_sends_little_and_is_always_whole(url, watched, whole):
    sent = []
    async with signwire.connect(url, trace=lambda _, data: sent.append(len(data))) as sign:
        await sign.show(Clock("%H:%M:%S", timezone="UTC"))
        first = max(sent)
        await asyncio.sleep(70)
    times = [await whole(Clock(f"12:{n // 60:02}:{n % 60:02}")) for n in range(73)]
    assert watched.seen() <= {DARK, *times}
    assert sum(sent) < 70 * first / 2


async def test_a_kept_fleet_refreshes_unseen_and_mends_a_power_cut(url, watched, whole):
    async with signwire.connect_fleet({"gate": url}, keep=True, poll=10) as fleet:
        await fleet.show("FREE {free}", values={"free": 150})
        old, most = watched.screen, 0
        watched.seen()
        for free in range(151, 175):
            await fleet.set_values({"free": free})
            most = max(most, len(watched.card.areas))
            await asyncio.sleep(2)
            new = await whole(f"FREE {free}")
            assert watched.seen() <= {old, new} and watched.screen == new
            old = new
        watched.card.power_cycle()
        await asyncio.sleep(30)
        assert most > 1 and watched.seen() <= {DARK, old} and watched.screen == old


async def test_a_card_that_refuses_strips_is_sent_whole_zones(url, watched, whole):
    card, take, refusals = watched.card, watched.card._update, []

    def update(message):
        pixels = card.options.pixel_format(card.profile.colors, None)
        if any(area.rule.id for area in card.generation.areas(message, pixels)):
            refusals.append(message)
            return Error.SCREEN
        return take(message)

    card._update = update
    async with signwire.connect(url) as sign:
        await count(sign)
    assert len(refusals) == 1 and watched.screen == await whole("FREE 156")
