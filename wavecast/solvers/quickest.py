"""The third-order flux across a cell face."""

from typing import Any

from wavecast.compiled.jit import inline
from wavecast.compiled.simd import if_above, larger, magnitude, positive, smaller
from wavecast.compiled.vectormath import ONE, ZERO, f32

#: The largest Courant number between bins. It leaves room for a bin to lose through both faces.
SPECTRAL_COURANT = f32(0.6)


@inline
def face_flux(q0: Any, q1: Any, q2: Any, q3: Any, speed: Any, courant: Any) -> Any:
    """speed × Leonard's (1979) QUICKEST value between q1 and q2, for a Courant number in 0..1.

    These are vectors. It is limited so that no new extreme appears, and so that a cell loses at
    most c (2 − c) of what it holds.
    """
    before, after = if_above(speed, ZERO, q1 - q0, q3 - q2), q2 - q1
    rest = ONE - courant
    change = rest * f32(1 / 6) * ((ONE + rest) * after + (ONE + courant) * before)
    before *= rest
    # The change must lie between 0 and both differences, so it is 0 where their signs differ.
    highest, lowest = positive(smaller(before, after)), smaller(larger(before, after), ZERO)
    change = smaller(larger(change, lowest), highest)
    return speed * if_above(speed, ZERO, q1, q2) + magnitude(speed) * change
