"""What is held, the history, and reloading the fleet file."""

import contextlib
from asyncio import sleep
from datetime import timedelta

import pytest

import signwire
from signwire import InputError
from signwire.fleet import history
from signwire.fleet.files import load_fleet
from signwire.model import timing
from signwire.virtual import Faults

fake_time = pytest.mark.fake_time
CARD = "bx5k+emu://?size=128x32&color=rg"


@pytest.fixture
def site(new_bus, tmp_path):
    """Signs a and b on one bus, which also has a card for c."""

    @contextlib.asynccontextmanager
    async def keep(more=""):
        bus, path = new_bus(*(f"{CARD}&address={each}" for each in (1, 2, 3))), tmp_path / "f.toml"

        def write(more="", names="ab"):
            signs = "".join(f'signs.{n}.url = "{bus.urls["abc".index(n)]}"\n' for n in names)
            path.write_text(signs + more, encoding="utf-8")

        write(more)
        sent = []
        trace = lambda name, way, data: sent.append(name)  # noqa: E731
        async with signwire.connect_fleet(path, keep=True, poll=100, trace=trace) as fleet:
            fleet.bus, fleet.write, fleet.sent = bus, write, sent
            await sleep(1)
            yield fleet, *bus.cards

    return keep


def told(entries):
    return [(each.kind, each.what, each.sender, dict(each.results)) for each in entries]


@fake_time
async def test_a_covered_message_is_seen_and_can_be_withdrawn_alone(site):
    async with site() as (fleet, a, *_):
        await fleet.show("FREE {n}", values={"n": 3}, sender="counter")
        await fleet.show("WORKS", priority=10, ttl=600)
        await fleet.show("FIRE", priority=90, to="a")
        fire, works, free = fleet.messages()["a"]
        assert [(each.priority, each.state) for each in (fire, works, free)] == [
            (90, "shown"), (10, "covered"), (0, "covered")
        ]  # fmt: skip
        assert (free.text, free.values, free.sender) == ("FREE 3", {"n": "3"}, "counter")
        assert works.expires - works.sent == timedelta(seconds=600)
        assert list(await fleet.clear(message=fire.id)) == ["a"]
        assert (a.text(), fleet.status()["a"].held) == ("WORKS", 2)
        with pytest.raises(InputError, match="none of these signs holds"):
            await fleet.clear(message=fire.id)


@fake_time
async def test_the_history_has_changes_and_outages(site):
    async with site() as (fleet, *_):
        await fleet.show("FREE {n}", values={"n": 3}, ttl=900, sender="desk")
        await fleet.set_values({"n": 4}, to="a", sender="counter")
        await fleet.set_brightness(40, to="b")
        fleet.bus.faults = Faults(drop=1)
        await fleet.clear(to="a", priority=0)
        went = fleet.status()["a"].since
        fleet.bus.faults = None
        await sleep(200)
        assert told(fleet.history("A")) == [
            ("online", "", None, {"a": "online"}),
            ("offline", "", None, {"a": "offline"}),
            ("clear", "", None, {"a": "pending"}),
            ("values", "n=4", "counter", {"a": "done"}),
            ("show", "FREE {n} [ttl=900 s, n=3]", "desk", {"a": "done", "b": "done"}),
        ]
        back, down = fleet.history("a", limit=2)
        assert (down.at, "no reply" in down.error) == (went, True)
        assert fleet.history("a", since=down.at, until=back.at) == [down]
        assert told(fleet.history("b", before=down.id, limit=1)) == [
            ("brightness", "40", None, {"b": "done"})
        ]


@fake_time
async def test_a_late_failure_is_in_the_history(new_bus):
    bus = new_bus("cpower+emu://?size=32x8", faults=Faults(drop=1))
    async with signwire.connect_fleet({"a": bus.urls[0].partition("?")[0]}, keep=True) as fleet:
        await fleet.show(signwire.Text("X" * 200, overflow="error"), sender="desk")
        bus.faults = None
        await sleep(60)
        failed = next(each for each in fleet.history() if each.kind == "failed")
        assert (failed.sender, "32x8" in failed.error) == ("desk", True)


@fake_time
async def test_a_stream_of_values_pushes_out_only_values(site, monkeypatch):
    monkeypatch.setattr(history, "MAX_ENTRIES", 5)
    monkeypatch.setattr(history, "MAX_SIGNS", 8)
    async with site() as (fleet, *_):
        saved = {}
        fleet.save_history(
            [],
            lambda entry, gone: (
                saved.update({entry.id: entry}),
                [saved.pop(each) for each in gone],
            ),
        )
        await fleet.show("A")
        for to, count in (("a", 5), ("all", 4)):
            for number in range(20):
                await fleet.set_values({"n": number}, to=to)
            assert [each.kind for each in fleet.history()] == ["values"] * count + ["show"]
        assert fleet.history() == sorted(saved.values(), key=lambda each: -each.id)


@fake_time
async def test_an_outage_goes_on_across_a_restart(site):
    async with site() as (fleet, *_):
        fleet.bus.faults = Faults(drop=1)
        await fleet.ping(to="a")
        earlier = fleet.history()
    await sleep(1000)
    async with signwire.connect_fleet({"a": fleet.bus.urls[0]}, keep=True) as again:
        again.save_history(earlier, lambda *_: None)
        await sleep(30)
        assert again.history("a") == earlier
        assert timing.now() - again.status()["a"].since > timedelta(seconds=1000)


@fake_time
async def test_a_reload_sends_nothing_to_signs_that_stay(site):
    standing = 'messages.m = { text = "M", to = "a", when = { hours = "1:00-23:00" } }\n'
    async with site(standing) as (fleet, a, b, c):
        await fleet.show("SENT", to="b", ttl=900)
        displays = fleet["a"], fleet["b"]
        fleet.write(standing + 'signs.c.idle = "NEW"\nsigns.b.groups = "x"', "abc")
        fleet.sent.clear()
        assert await fleet.reload(sender="desk") == (("c",), (), ("b",))
        await sleep(1)
        assert (set(fleet.sent), (fleet["a"], fleet["b"])) == ({"c"}, displays)
        assert [card.text() for card in (a, b, c)] == ["M", "SENT", "NEW"]
        assert fleet.names("x") == ["b"]
        assert told(fleet.history(limit=1)) == [
            ("reload", "", "desk", {"c": "added", "b": "changed"})
        ]


@fake_time
async def test_a_reload_brings_new_content_and_keeps_what_was_sent(site):
    before = 'signs.a.idle = "L{n}"\nsigns.a.values.n = 1\nmessages.m = "ONE"\n'
    async with site(before) as (fleet, a, b, _):
        await fleet.show(fleet.named_messages()["m"], to="b")
        fleet.write(before.replace("1", "2").replace("ONE", "TWO") + "signs.b.timeout = 5")
        await fleet.reload()
        await sleep(1)
        assert (a.text(), b.text(), fleet["b"].url.options.timeout) == ("L2", "TWO", 5)
        fleet.write(names="a")
        assert (await fleet.reload()).removed == ("b",)
        await sleep(1)
        assert (a.text(), b.text(), fleet.names()) == ("", "TWO", ["a"])


@fake_time
async def test_a_file_with_a_mistake_changes_nothing(site):
    async with site() as (fleet, a, *_):
        fleet.write('signs.a.idle = "NEW"\nsigns.a.sise = 1', "ac")
        with pytest.raises(InputError, match="Did you mean 'size'"):
            await fleet.reload()
        await sleep(1)
        assert (fleet.names(), a.text()) == (["a", "b"], "")
        assert "size" in fleet.history()[0].error


@fake_time
async def test_a_sign_that_cannot_be_opened_undoes_the_reload(site, monkeypatch):
    from signwire.fleet import roster

    def build(url, name, *more, **named):
        if name == "c":
            raise InputError("its port is in use.")
        return real(url, name, *more, **named)

    real = roster.build
    monkeypatch.setattr(roster, "build", build)
    async with site() as (fleet, _, b, _):
        await fleet.show("KEPT")
        fleet.write(names="ac")
        with pytest.raises(InputError, match="in use"):
            await fleet.reload()
        b.power_cycle()
        await sleep(200)
        assert (fleet.names(), b.text()) == (["a", "b"], "KEPT")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (
            '[messages.m]\ntext = "A"\nto = "b"',
            "line 3, message 'm': to: unknown sign or group 'b'",
        ),
        ('[messages.m]\ntext = "{n}"\nto = "a"', "no value"),
        ('[messages.m]\ntext = "A"\nto = "a"\nttl = 5', "ttl: a standing message has a ttl only"),
        ('[messages.m]\ntext = "A"\nhours = "1:00-2:00"', "write it as when = { hours"),
        ('[messages.m]\ntext = "A"\nwhen.days = "mun"', "when.days: unknown day"),
        ('[messages.m]\ntext = "A"\nstarts = 2030-01-02\nexpires = 2030-01-01', "not after starts"),
        ('[messages.m]\ntext = "A"\npriority = 101', "priority: "),
        ('[messages]\nm = "A"\nM = "B"', "stands twice"),
        ('brightness_schedule = { "7:00" = 101 }', "brightness_schedule: "),
        ('brightness_schedule = "7:00=1 07:00=2"', "each time stands once"),
        ('power_schedule = "7:00"', "power_schedule: '7:00' is not a period"),
    ],
)
def test_a_mistake_in_a_message_or_a_schedule_is_explained(tmp_path, more, words):
    (path := tmp_path / "f.toml").write_text(f'[signs.a]\nurl = "{CARD}"\n{more}', encoding="utf-8")
    with pytest.raises(InputError) as mistake:
        load_fleet(path)
    assert words in mistake.value.message


def test_a_sheet_has_schedules_and_keeps_its_columns_of_values(tmp_path):
    text = f"name;url;Power schedule;brightness;power\na;{CARD};6:00-23:00;7;8\n"
    (path := tmp_path / "f.csv").write_text(text, encoding="utf-8")
    [sign] = load_fleet(path)
    assert (len(sign.routine.power), sign.values) == (1, {"brightness": "7", "power": "8"})
