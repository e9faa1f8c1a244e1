"""The `numerics.rays` keys."""

from pydantic import Field, field_validator

from wavecast.settings import Settings


class RaySettings(Settings):
    """For `solver: rays`. The [page on rays](rays.md) has the equations."""

    per_bin: int = Field(5, ge=1, le=99, description="Rays in each direction bin; an odd number")
    c_d: float = Field(0.0012, gt=0, description="Drag coefficient in Phillips's growth")
    barnett: float = Field(5.0, ge=0, description="Strength of Barnett's growth")
    saturation: float = Field(0.073, gt=0, description="Level of the saturated spectrum")
    C_ds: float = Field(2.36e-5, ge=0, description="Strength of Hasselmann's damping")
    c_f: float = Field(0.015, ge=0, description="Drag coefficient of the bed")

    @field_validator("per_bin")
    @classmethod
    def _odd(cls, count: int) -> int:
        if count % 2 == 0:
            raise ValueError("must be odd, so that one ray is in the middle of the bin")
        return count
