"""What every source of depths offers, and may need to be told."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, PositiveFloat

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Kind
from wavecast.domain.interpolation import Axis
from wavecast.domain.mesh import Rectilinear
from wavecast.errors import InputError
from wavecast.settings import Settings

_Count = Annotated[int, Field(ge=2)]


class BottomLayout(Settings):
    """The grid of a SWAN bottom file, which has no header: what INPGRID and READINP say."""

    origin: tuple[float, float] = Field(description="The south-western point")
    points: tuple[_Count, _Count] = Field(description="Along x and y: one more than SWAN's meshes")
    spacing: tuple[PositiveFloat, PositiveFloat] = Field(description="Along x and y")
    first_row: Literal["south", "north"] = Field(
        description="Where the file begins: south for SWAN's idla 3 and 4, north for 1 and 2"
    )
    missing: float = Field(-99.0, description="The value that marks land")
    factor: float = Field(1.0, description="Multiplies every value")


@dataclass(frozen=True)
class DepthHints:
    """What the config says of a depth file, for where the file does not."""

    variable: str | None = None
    positive: str | None = None
    in_degrees: bool | None = None
    layout: BottomLayout | None = None

    def sign(self, path: Path, what: str, stated: str | None) -> int:
        """What turns the file's values into depth. `stated` is the file's own word, if any."""
        if not (self.positive or stated):
            raise InputError(
                f"{path}: does not say whether {what} is depth or elevation. "
                "Set `grid.positive` to down (depth) or up (elevation)"
            )
        return 1 if (self.positive or stated) == "down" else -1

    def kind_of(self, path: Path, x: Array, y: Array, stated: Kind | None) -> Kind:
        """Whether two axes are degrees or metres."""
        possible = abs(y).max() <= 90.001 and abs(x).max() <= 720 and np.ptp(x) < 361
        if stated == "sphere" or self.in_degrees:
            if not possible:
                raise InputError(f"{path}: its coordinates are not longitude, then latitude")
            return "sphere"
        if not possible or self.in_degrees is False:
            return "plane"
        if (
            x[1] - x[0] < 0.05 and min(abs(x[0]), abs(y[0])) > 1
        ):  # no tank is so far from its origin
            return "sphere"
        raise InputError(
            f"{path}: does not say whether its coordinates are degrees or metres. "
            "Set `grid.coordinates`, or give the grid's axes"
        )


@dataclass(frozen=True)
class Relief:
    """Depths on their own axes, read a window at a time."""

    name: str
    kind: Kind
    x: Axis
    y: Axis
    #: read(rows, columns) is depth[rows, columns] in metres, positive down; NaN where unknown.
    read: Callable[[Array, Array], Array]
    #: What was understood of the file.
    reading: str = ""

    @property
    def extent(self) -> str:
        return Rectilinear(self.kind, self.x, self.y).extent

    @classmethod
    def held(cls, name: str, kind: Kind, x: Axis, y: Axis, depth: Array) -> "Relief":
        """Depths that are already in memory."""
        return cls(name, kind, x, y, lambda rows, columns: depth[np.ix_(rows, columns)])
