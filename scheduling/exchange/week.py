"""Days and times as people write them."""

from __future__ import annotations

import re

from scheduling.wording import folded

TIME = re.compile(
    r"(?<![0-9])(?P<hour>[0-9]{1,2})(?:(?:\s?[:.h]\s?| )?(?P<minute>[0-9]{2})(?::00)?)?(?![0-9])"
    r"(?:\s?(?P<half>[ap])\.?\s?m\b\.?)?"
)
FILLER = re.compile(r"(?:[-–—,;.\s]|to|de|from|hasta|horas?|hrs?|h|a)*+")


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def plain_periods(count: int) -> list[dict[str, str]]:
    """For a file that gives no times: hours from 08:00, or half hours if there are too many."""
    length = 60 if count <= 16 else 30
    first = min(8 * 60, 24 * 60 - count * length)
    return [{"start": clock(first + n * length), "end": clock(first + (n + 1) * length)} for n in range(count)]


def parse_times(written: str) -> list[str]:
    """The times in `7:00`, `07:00-07:55`, `8:50 A 9 45`, `8h30`, `1:00 - 2:00 p. m.` or `7-8`, as HH:MM."""
    text = folded(written)
    found = list(TIME.finditer(text))
    if not found or not FILLER.fullmatch(TIME.sub(" ", text)):
        return []
    times: list[int] = []
    for match in reversed(found):
        hour, minute, half = int(match["hour"]), int(match["minute"] or 0), match["half"]
        if minute > 59 or hour > (12 if half else 24) or (hour == 24 and minute):
            return []
        time = 60 * (hour % 12 + 12 * (half == "p") if half else hour) + minute
        # "1:00 - 2:00 pm" says its half of the day only once.
        if not half and times and found[-1]["half"] and time + 720 < times[0]:
            time += 720
        times.insert(0, time)
    return [clock(time) for time in times]
