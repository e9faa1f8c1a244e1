"""The contract between a scheme and the integrator."""

from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import Field

from wavecast.compiled.program import Call
from wavecast.domain.constants import AIR_OVER_WATER_DENSITY
from wavecast.settings import Settings

if TYPE_CHECKING:
    from wavecast.physics.block import Block

#: The calls that add one term's effect to a block, for whichever points are then in it.
Term = list[Call]


class Scheme(Settings):
    """A published formula. Its fields are its config keys; its docstring goes in the manual."""

    #: What the `scheme` key calls it.
    name: ClassVar[str]
    #: Values kept for each point from step to step, with their values at a cold start.
    memory: ClassVar[dict[str, float]] = {}
    #: True for a wind input that works out the friction velocity itself, in place of a drag law.
    sets_stress: ClassVar[bool] = False

    def attach(self, block: "Block") -> Term:
        """Bind kernels to the block's arrays, constants and scratch space, once for each thread."""
        raise NotImplementedError


def density_ratio_field() -> Any:
    """The parameter that every wind term has."""
    return Field(AIR_OVER_WATER_DENSITY, gt=0, lt=1, description="Density of air over water's")


def drag_cap_field() -> Any:
    """The parameter that every scheme which finds u* has."""
    meaning = "Largest drag coefficient (u*/U₁₀)². About 2.5e-3 is usual in hurricanes"
    return Field(None, gt=0, lt=0.1, description=meaning)
