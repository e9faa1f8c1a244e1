"""A column of times, in whichever way its dates are spelled."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Literal

from wavecast.times import EPOCH, parse_time, parse_zone, to_seconds

DateOrder = Literal["day-first", "month-first"]

_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)(.*)")
_ZONE = re.compile(r"(.*\d:\d\d.*?|.*T\d+) ?(Z|(?:UTC|GMT)(?: ?[+-][\d:]+)?|[+-]\d\d:?(?:\d\d)?)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class DateHints:
    """What the user says of a file's times, where the file does not, and how they can say it."""

    order: DateOrder | None = None
    zone: tzinfo | None = None
    order_key: str | None = "`dates`"
    zone_key: str = "`timezone`"


class DateError(ValueError):
    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


def parse_column(texts: Sequence[str], hints: DateHints) -> list[float]:
    """Seconds since 1970. A time without an offset is in hints.zone, or else in UTC."""
    plain = [_tidied(text) for text in texts]
    order = hints.order or _order(plain, hints)
    seconds = []
    for row, text in enumerate(plain):
        try:
            zoned = _ZONE.fullmatch(text)
            time = _parse(zoned[1] if zoned else text, order)
            zone = parse_zone(zoned[2]) if zoned else hints.zone
            seconds.append(to_seconds(parse_time(time.replace(tzinfo=zone))))
        except (ValueError, OverflowError):
            message = f"'{texts[row]}' is not a time. Write it as 2012-10-27 06:00"
            raise DateError(row, message) from None
    return seconds


def _tidied(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:80]).upper().removeprefix("'")
    return " ".join(re.sub("[年月]", "-", text).replace("日", " ").split())


def _order(texts: Sequence[str], hints: DateHints) -> DateOrder:
    """From any date in the column with a day above 12. Dates with dots are day first."""
    matches = [(row, m) for row, text in enumerate(texts) if (m := _YEAR_LAST.match(text))]
    for _, match in matches:
        if int(match[1]) > 12 or int(match[3]) > 12:
            return "day-first" if int(match[1]) > 12 else "month-first"
    for row, match in matches:
        if int(match[1]) != int(match[3]) and match[2] != ".":
            key = f", or set {hints.order_key} to day-first or month-first" * bool(hints.order_key)
            question = f"'{texts[row]}' is ambiguous: is the day or the month first?"
            raise DateError(row, f"{question} Write the year first{key}")
    return "day-first"


def _parse(text: str, order: DateOrder) -> datetime:
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if order == "day-first" else (match[3], match[1])
        year = match[4] if len(match[4]) == 4 else datetime.strptime(match[4], "%y").year
        text = f"{year}-{month}-{day}{match[5].removeprefix(',')}"
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # a spreadsheet's count of days
        days = float(text.replace(",", "."))
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(days * 86400))
    if re.fullmatch(r"\d{9}|1[0-8]\d{8}", text):
        return EPOCH + timedelta(seconds=int(text))
    if midnight := re.fullmatch(r"(.*[ T])24:00(:00)?", text):
        return _parse(f"{midnight[1]}00:00", order) + timedelta(days=1)
    try:
        return parse_time(text)
    except ValueError:
        if not re.search(r"[A-Z]{3}|[AP]\.?M", text):
            raise
    from dateutil import parser

    def refuse_zone(name: str | None, offset: int | None) -> None:
        if name or offset:
            raise ValueError("a zone's abbreviation can mean several zones")

    # Two defaults give the same time only if the text has the whole date.
    first, second = (
        parser.parse(text, default=datetime(2000 + n, n, n), tzinfos=refuse_zone) for n in (1, 3)
    )
    if first != second:
        raise ValueError("part of the date is missing")
    return first
