"""The `numerics` keys."""

from typing import Literal

from pydantic import Field

from wavecast.physics.stepping import Integration
from wavecast.settings import Settings
from wavecast.solvers.convergence import ConvergenceSettings
from wavecast.solvers.rays.settings import RaySettings


class Numerics(Settings):
    """How the equations are solved."""

    solver: Literal["explicit", "implicit", "rays"] = Field(
        "explicit", description="The solver. For a stationary run the default is `implicit`"
    )
    propagation: Literal["third-order", "second-order", "upwind", "first-order"] = Field(
        "third-order",
        description="The scheme in space. Upwind, or first-order, is faster and smears swell. The "
        "other two words both mean the solver's best: third order explicit, second order implicit",
    )
    refraction: bool = Field(True, description="Whether the bed and currents turn waves")
    diffraction: bool = Field(False, description="Whether waves turn into shadows")
    smoothing: float = Field(
        12.0,
        ge=0,
        description="Third-order's cure for the garden-sprinkler effect: the distance, in cells, "
        "that swell is taken to have travelled. 0 turns it off",
    )
    sources: Integration = Field(default_factory=Integration, description="Source integration")
    rays: RaySettings | None = Field(None, description="The ray solver's own settings")
    convergence: ConvergenceSettings = Field(
        default_factory=ConvergenceSettings, description="When iterating stops"
    )

    @property
    def higher_order(self) -> bool:
        return self.propagation in ("third-order", "second-order")
