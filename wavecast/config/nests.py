"""How a nest inherits its parent's keys."""

from typing import Any

from wavecast.physics.packages import DEFAULT_PACKAGE, PACKAGE_TERMS, SCHEMES
from wavecast.settings import SHORT_FORM

#: What a nest never takes from its parent.
_OWN = ("name", "grid", "boundary", "nests")

#: Each of these is one choice, so a nest that gives it gives all of it.
_WHOLE = ("wind", "current", "water_level", "ice", "initial", "stations")


def inherit(parent: dict[str, Any], nest: dict[str, Any]) -> dict[str, Any]:
    """A nest's keys as written, filled in from its parent's."""
    inherited = {key: value for key, value in parent.items() if key not in _OWN}
    physics, own = inherited.get("physics"), nest.get("physics")
    if isinstance(physics, dict) and isinstance(own, dict):
        package = physics.get("package") or DEFAULT_PACKAGE
        if (own.get("package") or package) != package:
            # Constants that were set for one package mean nothing in another.
            dropped = SCHEMES if own["package"] == "none" else PACKAGE_TERMS
            inherited["physics"] = {k: v for k, v in physics.items() if k not in dropped}
    return _merged(inherited, nest)


def _merged(base: Any, own: Any) -> Any:
    if own is None:
        return base
    if not isinstance(own, dict) or base is None or SHORT_FORM in own:
        return own
    if not isinstance(base, dict):
        base = {SHORT_FORM: base}
    if "scheme" in own and own["scheme"] != base.get("scheme", base.get(SHORT_FORM)):
        return own
    return base | {
        key: value if key in _WHOLE and value is not None else _merged(base.get(key), value)
        for key, value in own.items()
    }


def without_inherited(parent: dict[str, Any], nest: dict[str, Any]) -> dict[str, Any]:
    """The reverse, for resolved configs: the keys that a nest must state."""
    own = {key: value for key, value in nest.items() if key in _OWN or value != parent.get(key)}
    if "time" in own:
        own["time"] = {"step": own["time"]["step"]}
    own["output"] = {
        key: value
        for key, value in nest["output"].items()
        if key != "directory" and value != parent["output"].get(key)
    }
    return own
