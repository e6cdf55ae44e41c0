"""Days and times as people write them."""

from __future__ import annotations


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def plain_periods(count: int) -> list[dict[str, str]]:
    """For a file that gives no times: hours from 08:00, or half hours if there are too many."""
    length = 60 if count <= 16 else 30
    first = min(8 * 60, 24 * 60 - count * length)
    return [{"start": clock(first + n * length), "end": clock(first + (n + 1) * length)} for n in range(count)]
