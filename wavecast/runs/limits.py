"""Refusing, before the run, what a case's grids or solvers cannot give."""

import logging
from typing import TYPE_CHECKING

from wavecast.config.physics import Physics
from wavecast.config.schema import Config
from wavecast.errors import InputError
from wavecast.runs.variables import require_variables

if TYPE_CHECKING:
    from wavecast.runs.case import Case

log = logging.getLogger(__name__)

#: For each key that the ray model refuses, the reason.
_NOT_WITH_RAYS = {
    "nests": "it makes no field to feed them from",
    "initial": "it starts from calm",
    "current": "its rays are those of still water",
    "water_level": "its rays are those of a fixed depth",
    "ice": "its sea is open",
    "structures": "only land stops its rays",
    "numerics.diffraction": "its rays are independent",
    "output.restart": "it keeps no state, so it has no restarts and no cycles",
    "output.points.source_terms": "its sources act along the rays, not at the stations",
}


def require_possible(case: "Case") -> None:
    for member in case.family():
        require_variables(member.config, member.grid)
        if member.label and member.config.numerics.solver == "rays" != case.config.numerics.solver:
            raise InputError(
                f"nest {member.label}: the ray solver cannot be a nest. Save the nest's spectra "
                "with `output.boundary`, and give them to a ray run as its `boundary`"
            )
    if len({row.numerics.solver == "rays" for row in case.config.batch.values()}) > 1:
        raise InputError("conditions: either every row uses the ray solver, or none does")
    if case.config.numerics.solver == "rays":
        _require_for_rays(case)
        if not case.config.batch:  # each row has been through here
            _explain_physics(case)


def _is_set(config: Config, key: str) -> bool:
    value: object = config
    for name in key.split("."):
        value = value and getattr(value, name)
    return bool(value)


def _require_for_rays(case: "Case") -> None:
    config = case.config
    refused = {key: why for key, why in _NOT_WITH_RAYS.items() if _is_set(config, key)}
    if "triads" in config.physics.schemes:
        refused["physics.triads"] = "its bins are independent"
    if config.output.points and "setup" in config.output.points.written:
        refused["output.points.variables"] = "`setup` needs the whole profile"
    lines = [
        f"{key}: the ray solver cannot honour this: {why}. Remove it, or use another solver"
        for key, why in refused.items()
    ]
    if not (case.stations or config.nests):
        lines.append("output.points.stations: the ray solver gives spectra at stations. List some")
    if lines:
        raise InputError("\n".join(lines))


def _explain_physics(case: "Case") -> None:
    physics = case.config.physics
    schemes, usual = physics.schemes, Physics(package=physics.package).schemes
    if schemes.keys() - {"drag"}:
        log.info(
            "The ray solver uses the source terms of Cavaleri and Malanotte-Rizzoli (1981) in "
            "place of %s.",
            "those chosen" if physics.package == "none" else f"those of {physics.package}",
        )
    for term, scheme in schemes.items():
        if scheme != usual.get(term, type(scheme)()):
            log.warning(
                "physics.%s: the ray solver takes no scheme or parameters from here. Its own are "
                "under numerics.rays", term,
            )  # fmt: skip
    if case.feeds and "friction" in schemes:
        log.warning(
            "The ray solver's bottom friction follows the local wind, and not the swell. Waves "
            "from the boundary may be too high after a long way in shallow water"
        )
    if "fields" in case.config.output.model_fields_set and case.config.output.fields:
        log.info("The ray solver writes no fields.nc, so output.fields is not used.")
