import asyncio
import contextlib
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import pytest

from signwire import InputError
from signwire.virtual import Faults, VirtualBus, emulate
from signwire_gateway.state_file import open_store
from signwire_gateway.store import Heard

CARD = "cpower+tcp://127.0.0.1:0?size=128x32&color=rg&model=5200"
ON_BUS = {"gate": "cpower+emu://kept?size=128x32&color=rg&model=5200&timeout=0.05&retries=0"}
VERSION_1 = Path(__file__).parents[2] / "formats" / "state-v1.sql"
VERSION_2 = VERSION_1.with_name("state-v2.sql")
VERSION_3 = VERSION_1.with_name("state-v3.sql")
older = pytest.mark.parametrize("dump", [VERSION_1, VERSION_2], ids=lambda path: path.stem)


@pytest.fixture
def state(tmp_path):
    return tmp_path / "signs.state"


def execute(path, script):
    with contextlib.closing(sqlite3.connect(path)) as db:
        db.executescript(script)


async def test_a_kill_loses_nothing_that_was_accepted(spawn, fleet_file, until):
    async with emulate(CARD) as sign:
        fleet = fleet_file({"gate": sign.url})
        api = spawn("--fleet", fleet)
        await api.show("gate", "FREE {free}", values={"free": 12})
        await api.show("gate", "FIRE", priority=90, ttl=3600)
        await api.show("gate", "DRILL", priority=95)
        await api.call("DELETE", "/api/signs/gate/content?priority=95")
        await api.put("gate", "values", {"free": 11})
        api.process.kill()
        api.process.wait()
        sign.card.power_cycle()

        api = spawn("--fleet", fleet)
        await until(lambda: sign.card.text() == "FIRE")
        await api.call("DELETE", "/api/signs/gate/content?priority=90")
        assert sign.card.text() == "FREE 11"


async def test_what_expired_meanwhile_is_cleared_from_a_card_that_cannot_time_it(
    site, state, until, monkeypatch
):
    with VirtualBus(name="kept") as bus:
        async with site(ON_BUS, state=state) as api:
            await api.show("gate", "STALE", ttl=3600)
        assert bus.cards[0].text() == "STALE"
        later = time.time() + 3601
        monkeypatch.setattr(time, "time", lambda: later)
        async with site(ON_BUS, state=state) as api:
            await until(lambda: api.text("gate") == "")


async def test_a_life_does_not_start_again_at_a_restart(site, state, until, monkeypatch):
    async with site(state=state) as api:
        await api.show("gate", "OPEN")
        await api.show("gate", "WAIT", priority=1, ttl=3600)
    monkeypatch.setattr(time, "time", lambda real=time.time: real() + 3599)
    async with site(state=state) as api:
        await until(lambda: api.text("gate") == "OPEN")


async def test_changes_for_an_offline_sign_outlast_a_restart(site, state, until):
    with VirtualBus(name="kept") as bus:
        for method, body, text in (("PUT", {"text": "LATER"}, "LATER"), ("DELETE", None, "")):
            bus.faults = Faults(busy=1)
            async with site(ON_BUS, state=state) as api:
                assert (await api.call(method, "/api/signs/gate/content", body)).status == 202
                assert api.text("gate") != text
            bus.faults = None
            async with site(ON_BUS, state=state) as api:
                await until(lambda text=text: api.text("gate") == text)


async def test_refused_content_does_not_displace_what_was_saved(site, state, until):
    async with site(state=state) as api:
        await api.show("gate", "OPEN")
        assert (await api.show("gate", "{missing}", ttl=60)).status == 422
    async with site(state=state) as api:
        await until(lambda: api.text("gate") == "OPEN")


async def test_after_a_race_the_restart_shows_what_was_up(site, state, until):
    signs = {"gate": "cpower+emu://?size=128x32&color=rg&model=5200&baud=9600"}
    async with site(signs, state=state) as api:
        await asyncio.gather(*(api.show("gate", f"N {number}") for number in range(20)))
        last = api.text("gate")
    async with site(signs, state=state) as api:
        await until(lambda: api.text("gate"))
        assert api.text("gate") == last


async def test_the_file_keeps_only_the_scenes_that_are_held(site, state):
    async with site(state=state) as api:
        for text in ("OLD", "NEW"):
            await api.show("gate", text)
    with contextlib.closing(sqlite3.connect(state)) as db:
        assert db.execute("SELECT source FROM scenes").fetchall() == [('{"text": "NEW"}',)]


async def test_a_change_is_saved_before_its_slowest_sign_has_answered(site, until):
    signs = {"gate": "cpower+emu://?size=64x16", "dead": "cpower+emu://?size=64x16&timeout=60"}
    async with site(signs) as api:
        api.card("dead").handle = lambda frame: None
        asking = asyncio.create_task(api.call("PUT", "/api/groups/all/content", {"text": "FIRE"}))
        store = api.gateway.store
        rows = lambda: store._db.execute("SELECT sign FROM content").fetchall()  # noqa: E731
        await until(lambda: store._run(lambda: len(rows()) == 2))
        assert asking.cancel()


@pytest.mark.parametrize(
    ("what", "bad"), [("content", {"text": "X", "width": 256}), ("values", {"n": "Łódź"})]
)
async def test_what_fails_after_a_restart_gives_back_what_it_replaced(
    site, state, until, caplog, what, bad
):
    with VirtualBus(["bx5k+emu://?model=5k1"], name="kept") as bus:
        signs, card = {"gate": "bx5k+emu://kept?timeout=0.05&retries=0"}, bus.cards[0]
        async with site(signs, state=state) as api:
            await api.put("gate", "values", {"n": "OLD"})
            await api.show("gate", "{n}")
        bus.faults = Faults(drop=1)
        async with site(signs, state=state) as api:
            assert (await api.put("gate", what, bad)).states == {"gate": "accepted"}
        for _ in ("in which it fails", "after that"):
            bus.faults = None
            card.power_cycle()
            async with site(signs, state=state):
                await until(lambda: card.text() == "OLD")
    assert caplog.text.count("cannot be shown") == 1


async def test_what_was_saved_for_a_sign_that_left_is_named_and_does_not_come_back(
    site, state, until, caplog
):
    url = {"url": "cpower+emu://?size=128x32", "idle": "IDLE"}
    async with site({"gate": url}, state=state) as api:
        await api.show("gate", "CLOSED", priority=90)
    async with site({"north": url}, state=state):
        assert "'gate' has left" in caplog.text and "CLOSED" in caplog.text
    async with site({"gate": url}, state=state) as api:
        await until(lambda: api.text("gate"))
        assert api.text("gate") == "IDLE"


async def test_a_removed_value_makes_room_and_stays_removed(site, state):
    async with site(state=state) as api:
        await api.put("gate", "values", {f"v{n}": n for n in range(100)})
        await api.show("gate", "{v0}")
        assert (await api.put("gate", "values", {"free": 1})).status == 422
        assert "no value" in (await api.put("gate", "values", {"v0": None})).body["error"]
        assert (await api.put("gate", "values", {"v1": None})).status == 200
    async with site(state=state) as api:
        assert (await api.put("gate", "values", {"free": 1})).status == 200
        assert (await api.show("gate", "{v1}")).status == 422


async def test_a_clock_in_1970_does_not_stop_the_start(site, state, until, monkeypatch):
    async with site(state=state) as api:
        await api.show("gate", "OPEN")
        await api.show("gate", "FIRE", priority=90, ttl=60)
    real = time.time()
    monkeypatch.setattr(time, "time", lambda: 100_000)
    async with site(state=state, poll=0.05) as api:
        await until(lambda: api.text("gate") == "FIRE")
        monkeypatch.setattr(time, "time", lambda: real + 61)
        await until(lambda: api.text("gate") == "OPEN")


async def test_a_change_that_cannot_be_saved_is_not_called_accepted(site):
    async with site() as api:
        api.gateway.store._db.execute("PRAGMA query_only = ON")
        answer = await api.show("gate", "A", ttl=60)
        assert (answer.status, api.text("gate")) == (500, "A")
        assert "will not outlast a restart" in answer.body["error"]
        for saved in (False, True):
            assert (await api.call("GET", "/api/health")).body["saved"] is saved
            assert f"state_saved {saved:d}" in (await api.call("GET", "/metrics")).body.decode()
            api.gateway.store._db.execute("PRAGMA query_only = OFF")
            await api.gateway.saver.flush()


@pytest.mark.parametrize(
    ("harm", "complaint"),
    [
        (lambda path: path.write_bytes(b"not a database" * 100), "is damaged"),
        (lambda path: path.write_bytes(b"x"), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"OPEN", b"OPEM")), "is damaged"),
        (lambda path: execute(path, "DELETE FROM scenes"), "is damaged"),
        (lambda path: execute(path, "DROP TABLE heard"), "is damaged"),
        (lambda path: execute(path, "UPDATE content SET expires = 'soon'"), "is damaged"),
        (lambda path: execute(path, "PRAGMA application_id = 0"), "lacks the mark"),
        (lambda path: execute(path, "PRAGMA user_version = 99"), "is of version 99"),
    ],
)
async def test_a_damaged_or_newer_file_is_reported_and_left_untouched(site, state, harm, complaint):
    async with site(state=state) as api:
        await api.show("gate", "OPEN")
    harm(state)
    before = state.read_bytes()
    with pytest.raises(InputError, match=complaint):
        async with site(state=state):
            pass
    assert state.read_bytes() == before
    assert list(state.parent.glob("signs.state*")) == [state]


async def test_two_gateways_cannot_share_a_file(state):
    for _ in ("new", "existing"):
        async with open_store(state):
            with pytest.raises(InputError, match="in use by another gateway"):
                async with open_store(state):
                    pass


async def test_a_file_that_cannot_be_made_names_the_option(tmp_path):
    with pytest.raises(InputError, match="--state"):
        async with open_store(tmp_path / "missing" / "signs.state"):
            pass


@older
async def test_a_file_of_each_version_opens_whole(site, state, until, monkeypatch, dump):
    """Every later release must pass this, with the dumps as they are."""
    execute(state, dump.read_text(encoding="utf-8"))
    monkeypatch.setattr(time, "time", lambda: 1_800_000_000)
    names = ["Gate", "Łódź/1", "logo", "expired", "withdrawn"]
    signs = {name: {"url": "cpower+emu://?size=128x32&color=rg", "idle": "IDLE"} for name in names}
    async with site(signs, state=state) as api:
        texts = ["FIRE", "{braces}", "", "IDLE", "IDLE"]
        await until(lambda: [api.text(name) for name in names] == texts)
        await until(lambda: api.card("logo").image().getpixel((64, 16)) == (0, 255, 0))
        await api.call("DELETE", "/api/signs/Gate/content?priority=90")
        assert api.text("Gate") == "L2 FREE 11"
        [heard] = await api.gateway.store.heard("signwire/north/signs/Gate/content")
        assert heard == Heard(heard.digest, 90, 1_800_003_600)


async def test_a_file_of_version_2_keeps_what_was_not_yet_shown(site, state, until):
    execute(state, VERSION_2.read_text(encoding="utf-8"))
    names = ["newer", "unfit", "withdrawn", "unset"]
    signs = dict.fromkeys(names, "cpower+emu://?size=128x32&color=rg")
    async with site(signs, state=state) as api:
        await until(lambda: [api.text("newer"), api.text("unfit")] == ["NEW", "OLD"])
        held = api.gateway.fleet.held
        assert held("withdrawn").owns_screen and not held("unset").owns_screen
        assert "no value" in (await api.show("unset", "{free}")).body["error"]


async def test_a_file_of_version_3_keeps_times_senders_and_history(site, state, monkeypatch):
    execute(state, VERSION_3.read_text(encoding="utf-8"))
    monkeypatch.setattr(time, "time", lambda: 1_800_000_000)
    signs = {"gate": "cpower+emu://?size=128x32&color=rg&timezone=UTC"}
    async with site(signs, state=state, messages={"closed": "CLOSED"}) as api:
        later, named = (await api.call("GET", "/api/signs/gate/messages")).body
        assert (later["starts"], later["when"], later["sender"], later["state"]) == (
            "2027-01-16T08:00:00+00:00", {"days": "mon-fri"}, "desk", "scheduled"
        )  # fmt: skip
        assert (named["name"], named["text"]) == ("closed", "CLOSED")
        [entry] = (await api.call("GET", "/api/history")).body["entries"]
        assert (entry["what"], entry["results"]) == (
            "LATER",
            [{"name": "gate", "state": "scheduled"}],
        )


def layout(path):
    with contextlib.closing(sqlite3.connect(path)) as db:
        names = db.execute("SELECT type, name FROM sqlite_master ORDER BY name").fetchall()
        tables = [db.execute(f"PRAGMA table_info({name})").fetchall() for _, name in names]
        return names, tables, db.execute("PRAGMA user_version").fetchone()


@older
async def test_a_migrated_file_is_laid_out_like_a_new_one(state, tmp_path, dump):
    execute(state, dump.read_text(encoding="utf-8"))
    for path in (state, tmp_path / "new.state"):
        async with open_store(path):
            pass
    assert layout(state) == layout(tmp_path / "new.state")


@older
async def test_a_migration_that_is_cut_off_loses_nothing(state, dump):
    execute(state, dump.read_text(encoding="utf-8"))
    before = layout(state)
    script = """if True:
        import asyncio, os, sys
        from signwire_gateway import state_file as store
        store._read = lambda db: (db.execute("PRAGMA cache_spill = 1"), os._exit(9))
        asyncio.run(store.open_store(sys.argv[1]).__aenter__())"""
    assert subprocess.run([sys.executable, "-c", script, state]).returncode == 9
    assert layout(state) == before
    async with open_store(state) as (_, saved):
        assert [each.priority for each in saved.signs["gate"].messages] == [0, 90]
