"""Drag laws: the friction velocity from the wind speed alone, u*² = C_d U₁₀²."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import at_least, at_most, f32
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, drag_cap_field


class _Fit(NamedTuple):
    """C_d = a + b U + c U², constant below the wind speed `lightest`."""

    a: float
    b: float
    c: float = 0.0
    lightest: float = 0.0

    def strongest(self) -> float:
        """The wind speed at which u* peaks, if it does."""
        if self.c >= 0:
            return math.inf
        return (3 * self.b + math.sqrt(9 * self.b**2 - 32 * self.a * self.c)) / (-8 * self.c)


class _FittedDrag(Scheme):
    """A polynomial in the wind speed, with an optional cap."""

    cap: float | None = drag_cap_field()

    def fit(self) -> _Fit:
        raise NotImplementedError

    def attach(self, block: Block) -> Term:
        fit = self.fit()
        constants = map(f32, (*fit, fit.strongest(), self.cap or 1.0))
        return [partial(_drag, block.wind_speed, *constants, block.ustar)]


class Wu(_FittedDrag):
    """Wu (1982): C_d = a + b U₁₀."""

    name = "wu"

    a: float = Field(0.8e-3, ge=0, description="Drag coefficient in a calm")
    b: float = Field(0.065e-3, ge=0, description="Its rise with wind speed [s/m]")
    U_min: float | None = Field(
        None, ge=0, description="C_d is constant below this wind speed [m/s]. SWAN has 7.5"
    )

    def fit(self) -> _Fit:
        return _Fit(self.a, self.b, lightest=self.U_min or 0.0)


class LargePond(_FittedDrag):
    """Large and Pond (1981): C_d = (0.49 + 0.065 U₁₀) 10⁻³, and 1.2 × 10⁻³ below 11 m/s."""

    name = "large-pond"

    def fit(self) -> _Fit:
        return _Fit(0.49e-3, 0.065e-3, lightest=(1.2 - 0.49) / 0.065)


class Garratt(_FittedDrag):
    """Garratt (1977), usual in surge models: C_d = (0.75 + 0.067 U₁₀) 10⁻³."""

    name = "garratt"

    def fit(self) -> _Fit:
        return _Fit(0.75e-3, 0.067e-3)


class Hwang(_FittedDrag):
    """Hwang (2011): C_d = factor (8.058 + 0.967 U₁₀ − 0.016 U₁₀²) 10⁻⁴, which peaks at 30 m/s.
    Above 50 m/s, u* stays at its highest value.
    """

    name = "hwang"

    factor: float = Field(1.0, gt=0, description="Makes up for a bias of the winds")

    def fit(self) -> _Fit:
        return _Fit(*(self.factor * 1e-4 * term for term in (8.058, 0.967, -0.016)))


class Zijlema(_FittedDrag):
    """Zijlema et al. (2012): C_d = (0.55 + 2.97 x − 1.49 x²) 10⁻³, with x = U₁₀ / 31.5 m/s.
    Above 51 m/s, u* stays at its highest value.
    """

    name = "zijlema"

    def fit(self) -> _Fit:
        return _Fit(0.55e-3, 2.97e-3 / 31.5, -1.49e-3 / 31.5**2)


@kernel
def _drag(
    speed: Array,
    a: float,
    b: float,
    c: float,
    lightest: float,
    strongest: float,
    cap: float,
    ustar: Array,
) -> None:
    for p in range(LANES):
        held = at_most(speed[p], strongest)
        u = at_least(held, lightest)
        ustar[p] = at_most(held * np.sqrt(a + u * (b + c * u)), speed[p] * np.sqrt(cap))
