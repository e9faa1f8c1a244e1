"""The `numerics` keys."""

from typing import Literal

from pydantic import Field

from wavecast.physics.stepping import Integration
from wavecast.settings import Settings
from wavecast.solvers.rays.settings import RaySettings


class Numerics(Settings):
    """How the equations are solved."""

    solver: Literal["explicit", "rays"] = Field("explicit", description="The solver")
    propagation: Literal["third-order", "upwind"] = Field(
        "third-order", description="The scheme in space. Upwind is faster and smears swell"
    )
    refraction: bool = Field(True, description="Whether the bed turns waves")
    smoothing: float = Field(
        12.0,
        ge=0,
        description="Third-order's cure for the garden-sprinkler effect: the distance, in cells, "
        "that swell is taken to have travelled. 0 turns it off",
    )
    sources: Integration = Field(default_factory=Integration, description="Source integration")
    rays: RaySettings | None = Field(None, description="The ray solver's own settings")
