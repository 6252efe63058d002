"""What a sign should show, with no loop."""

from signwire.content.scene import as_scene
from signwire.fleet.claims import Claim, Claims


def test_the_highest_priority_shows_until_it_ends_and_then_what_lies_below():
    idle, count, alarm = map(as_scene, ("IDLE", "12", "FIRE"))
    claims = Claims(idle, {}, lambda claim: None)
    claims.add(Claim(alarm, {}, alarm, priority=90, until=10))
    claims.add(Claim(count, {}, count, priority=0, until=20))
    assert [claims.wanted(now).scene for now in (0, 10, 20)] == [alarm, count, idle]
