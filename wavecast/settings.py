"""The base of every group of config keys, a scheme's parameters included."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator
from pydantic_core import PydanticCustomError

#: When an override adds a key below a short form, the short form is kept under this key.
SHORT_FORM = "<short form>"


def suggest(word: str, choices: Iterable[str]) -> str:
    """Name the choice nearest to a wrong word, and list them all."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    listing = f"Valid: {', '.join(by_lower_case.values()) or 'none'}"
    nearest = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.4)
    return f"Did you mean '{by_lower_case[nearest[0]]}'? {listing}" if nearest else listing


def key_error(key: str, message: str) -> PydanticCustomError:
    """An error about one key of the mapping being validated, so that its line can be shown."""
    return PydanticCustomError("key", "{message}", {"key": key, "message": message})


def is_switch(value: Any, state: bool) -> bool:
    """Whether a value says `on` (for state True) or `off`."""
    words = ("on", "true", "yes") if state else ("off", "false", "no", "none")
    return value is state or (isinstance(value, str) and value.lower() in words)


def unless_off(value: Any) -> Any:
    return None if is_switch(value, False) else value


def as_list(value: Any) -> Any:
    """A single item stands for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def expanded(value: Any, expand: Callable[[Any], Any]) -> Any:
    """A value in its long form, with any keys that overrides put beside its short form."""
    if isinstance(value, dict) and SHORT_FORM in value:
        added = dict(value)
        base = expand(added.pop(SHORT_FORM))
        value = base | added if isinstance(base, dict) else added
    return expand(value)


class Settings(BaseModel):
    """Immutable, typed values that refuse keys they do not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def expand(cls, value: Any) -> Any:
        """Turn a short form, such as a bare file name, into the mapping it stands for."""
        return value

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, value: Any) -> Any:
        if isinstance(value, cls):
            return value
        value = expanded(value, cls.expand)
        if not isinstance(value, dict):
            return value
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        for key in map(str, value):
            if key not in keys:
                raise key_error(key, f"unknown key. {suggest(key, keys)}")
        return {key: item for key, item in value.items() if item is not None}
