"""The `physics` keys: a package, and a scheme with its parameters for each term."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    create_model,
    field_validator,
    model_serializer,
)

from wavecast.physics.packages import DEFAULT_PACKAGE, PACKAGES, SCHEMES
from wavecast.physics.scheme import Scheme
from wavecast.settings import Settings, expanded, is_switch, key_error, suggest


class _PackageDefault:
    """Stands for a term that the config leaves to its package."""


def _long_form(value: Any) -> Any:
    if is_switch(value, True):
        return {}
    return {"scheme": value} if isinstance(value, str) and not is_switch(value, False) else value


def _resolve(value: Any, info: ValidationInfo) -> Scheme | None:
    """One term: the package's choice, overridden by what the config says."""
    term = str(info.field_name)
    usual = PACKAGES[info.data.get("package", "none")].get(term)
    if isinstance(value, _PackageDefault):
        value = "off" if usual is None else {}
    value = expanded(value, _long_form)
    if is_switch(value, False):
        return None
    if not isinstance(value, dict):
        raise ValueError("must be on, off, a scheme's name, or a mapping of parameters")
    choices = {scheme.name: scheme for scheme in SCHEMES[term]}
    parameters = dict(value)
    name = str(parameters.pop("scheme", usual["scheme"] if usual else next(iter(choices))))
    if name not in choices:
        raise ValueError(f"unknown scheme '{name}'. {suggest(name, choices)}")
    if usual and usual["scheme"] == name:
        parameters = {key: item for key, item in usual.items() if key != "scheme"} | parameters
    return choices[name].model_validate(parameters)


def _written(scheme: Scheme | None) -> Any:
    if scheme is None:
        return "off"
    return {"scheme": scheme.name} | scheme.model_dump(by_alias=True, exclude_none=True)


class _Package(Settings):
    """The source terms. Physics adds a field for each term in the table of schemes."""

    package: str = Field(DEFAULT_PACKAGE, description=f"One of: {', '.join(PACKAGES)}")

    @field_validator("package")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in PACKAGES:
            raise ValueError(f"unknown package '{name}'. {suggest(name, PACKAGES)}")
        return name

    def model_post_init(self, _context: Any) -> None:
        own_stress = self._input_sets_stress()
        if own_stress and dict(self)["drag"] and "drag" in self.model_fields_set:
            raise key_error(
                "drag",
                "has no effect, because this wind input finds u* itself. Cap its drag with "
                "physics.input.cap, or choose a package that takes a drag law, such as st6",
            )
        if not own_stress and "drag" not in self.schemes:
            raise key_error("drag", "cannot be off, because nothing else finds u*")

    def _input_sets_stress(self) -> bool:
        wind_input = dict(self)["input"]
        return wind_input is not None and wind_input.sets_stress

    @property
    def schemes(self) -> dict[str, Scheme]:
        """The terms that are on, in the order of evaluation."""
        chosen = {term: scheme for term, scheme in self if term in SCHEMES and scheme}
        if self._input_sets_stress():
            chosen.pop("drag", None)
        return chosen

    @model_serializer
    def _serialise(self) -> dict[str, Any]:
        schemes = self.schemes
        return {"package": self.package} | {term: _written(schemes.get(term)) for term in SCHEMES}


_TERM: Any = Annotated[Scheme | None, PlainValidator(_resolve), PlainSerializer(_written)]
_FIELDS: dict[str, Any] = {
    term: (_TERM, Field(_PackageDefault(), validate_default=True)) for term in SCHEMES
}
if TYPE_CHECKING:
    Physics = _Package
else:
    Physics = create_model("Physics", __base__=_Package, __doc__="The source terms.", **_FIELDS)
