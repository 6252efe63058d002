"""What the [f] tags show."""

from datetime import datetime

WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
TEMPERATURES = (3, 4)
#: For each field that the sign has a source for, its longest values, with 0 for any digit.
#: It has no radar for the speeds, 5 and 6.
LONGEST = {
    1: ("00:00",),
    2: ("00:00",),
    3: ("-00",),
    4: ("-00", "000"),
    7: WEEKDAYS,
    8: ("00",),
    9: ("00",),
    10: ("00",),
    11: ("0000",),
    12: ("00:00 AM", "00:00 PM"),
    13: ("00:00 am", "00:00 pm"),
}


def words(field: int, now: datetime, celsius: int) -> str:
    twelve = f"{now:%I:%M}".lstrip("0")
    half = "AM" if now.hour < 12 else "PM"
    return {
        1: twelve,
        2: f"{now:%H:%M}",
        3: str(celsius),
        4: str(round(celsius * 9 / 5 + 32)),
        7: WEEKDAYS[now.weekday()],
        8: f"{now:%d}",
        9: f"{now:%m}",
        10: f"{now:%y}",
        11: f"{now:%Y}",
        12: f"{twelve} {half}",
        13: f"{twelve} {half.lower()}",
    }[field]
