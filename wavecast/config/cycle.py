"""The `cycle` keys, and the config of one cycle."""

import re
from datetime import datetime, timedelta
from typing import Annotated, Any, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from wavecast.config.values import Duration
from wavecast.settings import Settings, key_error
from wavecast.times import format_duration, parse_duration

_PLACEHOLDER = re.compile(r"\{cycle(?:([+-])(\w+))?(?::([^{}]+))?\}")

Span = Annotated[timedelta, PlainValidator(parse_duration), PlainSerializer(format_duration)]


class CycleSettings(Settings):
    """Forecast cycles, for `wavecast cycle`, in place of `time.start` and `time.end`."""

    every: Duration = Field(description="The time between cycles")
    hindcast: Span | None = Field(None, description="Before the cycle's time. By default, `every`")
    forecast: Span = Field(description="After the cycle's time")
    offset: Span = Field(timedelta(0), description="From 00:00 UTC to a cycle's time")
    keep: int | None = Field(None, ge=1, description="How many cycles to keep. By default, all")

    @property
    def look_back(self) -> timedelta:
        return self.every if self.hindcast is None else self.hindcast

    @property
    def handover(self) -> timedelta:
        """From a cycle's time to the start of the next cycle."""
        return self.every - self.look_back

    @model_validator(mode="after")
    def _joins_up(self) -> Self:
        if self.every % timedelta(minutes=1):
            raise key_error("every", "must be whole minutes, because it names folders")
        if self.handover > self.forecast:
            raise ValueError(
                "hindcast and forecast together must span `every`, or cycles leave a gap"
            )
        return self


def has_placeholder(value: Any) -> bool:
    return bool(_PLACEHOLDER.search(str(value)))


def filled_in(value: Any, cycle: datetime) -> Any:
    """A tree with each {cycle:FORMAT} or {cycle-24h:FORMAT} replaced by the time."""

    def time_of(match: re.Match[str]) -> str:
        sign, shift, layout = match.groups()
        time = cycle + (
            parse_duration(shift) * (1 if sign == "+" else -1) if sign else timedelta(0)
        )
        return time.strftime(layout or "%Y%m%dT%H%M")

    if isinstance(value, dict):
        return {key: filled_in(item, cycle) for key, item in value.items()}
    if isinstance(value, list):
        return [filled_in(item, cycle) for item in value]
    return _PLACEHOLDER.sub(time_of, value) if isinstance(value, str) else value
