"""Making a scene into a plan for one sign: on the loop if that is quick, and else off it."""

from signwire.content.scene import Scene
from signwire.content.zone import Zone
from signwire.display.hooks import Hooks
from signwire.display.memory import give_back_soon
from signwire.display.offload import offload
from signwire.drivers.options import mounting_of
from signwire.fitting.mounted import as_seen, onto_card
from signwire.fitting.scene import changes_with_time, fit
from signwire.fitting.weight import is_heavy
from signwire.link.station import Station
from signwire.model import timing
from signwire.model.mounting import UPRIGHT
from signwire.model.plan import Plan
from signwire.model.profile import Profile


class Planner:
    """It holds on to the last heavy plans, so that their zones are not fitted twice."""

    def __init__(self, hooks: Hooks, station: Station) -> None:
        self._hooks, self._station = hooks, station
        self._options = station.url.options
        self._mounting = mounting_of(self._options)
        self._ready: list[tuple[set[Zone], Plan]] = []

    def is_heavy(self, scene: Scene, profile: Profile) -> bool:
        if not self._ready:
            return is_heavy(scene.zones, profile)
        new = [zone for zone in scene.zones if all(zone not in done for done, _ in self._ready)]
        return is_heavy(new, profile)

    async def plan(
        self,
        scene: Scene,
        profile: Profile,
        ages: tuple[float, ...] = (),
        *,
        transliterate: bool,
        stored: bool = False,
    ) -> Plan:
        """The scene fitted to the profile, and reviewed by the driver."""
        if not self.is_heavy(scene, profile):
            return self.plan_now(scene, profile, ages, transliterate=transliterate, stored=stored)
        terms = (scene, profile, ages, transliterate or self._options.transliterate, stored)
        key = (*terms, self._options.timezone, self._mounting, self._byte_seconds())
        plan = await offload(key, lambda: self._fit(*terms), self._station.standing)
        reviewed = self._reviewed(plan, profile)
        still = {zone for zone in scene.zones if not any(page.period for page in zone.pages)}
        self._ready = [*self._ready[-1:], (still, plan)]  # What is up, and what is to come.
        return reviewed

    def plan_now(
        self,
        scene: Scene,
        profile: Profile,
        ages: tuple[float, ...] = (),
        *,
        transliterate: bool,
        stored: bool = False,
    ) -> Plan:
        plan = self._fit(scene, profile, ages, transliterate or self._options.transliterate, stored)
        return self._reviewed(plan, profile)

    def keep_only(self, scene: Scene | None) -> None:
        """Let go of what this scene, which is now up, has no use for."""
        if self._ready:
            zones = scene.zones if scene else ()
            used = [each for each in self._ready if not each[0].isdisjoint(zones)]
            if any(still and still.isdisjoint(zones) for still, _ in self._ready):
                give_back_soon()
            self._ready = used

    def _fit(
        self,
        scene: Scene,
        profile: Profile,
        ages: tuple[float, ...],
        transliterate: bool,
        stored: bool,
    ) -> Plan:
        now = timing.now(self._options.timezone) if changes_with_time(scene) else None
        upright, pace = self._mounting == UPRIGHT, self._byte_seconds()
        seen = profile if upright else as_seen(profile, self._mounting)
        plan = fit(scene, seen, now, ages, transliterate, stored=stored, byte_seconds=pace)
        return plan if upright else onto_card(plan, profile, self._mounting)

    def _byte_seconds(self) -> float:
        link = self._station.link
        return link.wire_time(1) if link.transport.baud else 0

    def _reviewed(self, plan: Plan, profile: Profile) -> Plan:
        notes = [note for area in plan.areas for note in self._hooks.review(area, profile)]
        if not notes:
            return plan
        return plan._replace(adaptations=tuple(dict.fromkeys([*plan.adaptations, *notes])))
