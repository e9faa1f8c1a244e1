"""Times and durations as users write them. Inside the model a time is a naive UTC datetime."""

import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

EPOCH = datetime(1970, 1, 1)

_UNITS = {"d": 86400, "h": 3600, "min": 60, "s": 1}
_SPELLINGS = _UNITS | {
    "day": 86400, "days": 86400, "hr": 3600, "hour": 3600, "hours": 3600,
    "mins": 60, "minute": 60, "minutes": 60, "sec": 1, "second": 1, "seconds": 1,
}  # fmt: skip
_PART = re.compile(r"(\d+(?:\.\d*)?|\.\d+) *([a-z]+) *")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T_ ]+(\d\d?)(.*))?")


def parse_time(value: Any) -> datetime:
    """A time written year first, UTC unless it carries an offset."""
    if isinstance(value, date) and not isinstance(value, datetime):
        value = datetime(value.year, value.month, value.day)
    try:
        if not isinstance(value, datetime):
            text = str(value).strip().upper().removesuffix("UTC").removesuffix("GMT").strip()
            text = re.sub(r"(?:UTC|GMT) ?([+-])(\d\d?)\b", lambda m: f"{m[1]}{m[2]:0>2}", text)
            if match := _YEAR_FIRST.fullmatch(text):
                year, month, day, hour, rest = match.groups("")
                text = f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest.replace(' ', '')}"
            elif text.isdigit() and len(text) in (10, 12, 14):
                text = f"{text[:8]}T{text[8:]}"
            if re.search(r"T\d\d[.,]", text):  # 06.30 would be read as a fraction
                raise ValueError
            value = datetime.fromisoformat(text)
        return value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value
    except (ValueError, OverflowError):
        raise ValueError(f"'{value}' is not a time. Write it as 2012-10-27 06:00") from None


def parse_zone(value: Any) -> tzinfo:
    """UTC, an offset such as +08:00 or UTC+8, or a name such as Asia/Taipei."""
    text = str(value).replace(" ", "")
    offset = re.fullmatch(r"(?i)(?:UTC|GMT|Z)?(?:([+-]?)(\d\d?)(?::?([0-5]\d))?)?", text)
    if text and offset and int(offset[2] or 0) <= 14:
        shift = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift)
    try:
        return ZoneInfo(text)
    except (ValueError, KeyError, OSError):
        raise ValueError(
            f"'{value}' is not a time zone. Write it as +08:00 or Asia/Taipei"
        ) from None


def parse_duration(value: Any) -> timedelta:
    """A duration such as 90s, 10min, 3h, 4d or 1h30min."""
    if isinstance(value, timedelta):
        return value
    text = str(value).strip().lower()
    parts = _PART.findall(text[:100])
    if not parts or _PART.sub("", text[:101]) or any(unit not in _SPELLINGS for _, unit in parts):
        raise ValueError(f"'{value}' is not a duration. Write it as 90s, 10min, 3h or 4d")
    seconds = sum(float(number) * _SPELLINGS[unit] for number, unit in parts)
    if seconds > 1000 * 366 * 86400:
        raise ValueError(f"'{value}' is over a thousand years")
    return timedelta(seconds=seconds)


def format_duration(duration: timedelta) -> str:
    for unit, seconds in _UNITS.items():
        count, rest = divmod(duration, timedelta(seconds=seconds))
        if not rest:
            return f"{count}{unit}"
    return f"{duration.total_seconds():f}".rstrip("0") + "s"


def format_time(time: datetime) -> str:
    return time.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")


def to_seconds(time: datetime) -> float:
    """Seconds since 1970, for interpolation."""
    return (time - EPOCH).total_seconds()


def from_seconds(seconds: float) -> datetime:
    return EPOCH + timedelta(seconds=float(seconds))
