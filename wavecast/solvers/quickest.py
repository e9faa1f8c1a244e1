"""The third-order value at a cell face."""

from wavecast.compiled.jit import inline
from wavecast.compiled.vectormath import ONE, ZERO, at_least, at_most, f32

#: The largest Courant number between bins. It leaves room for a bin to lose through both faces.
SPECTRAL_COURANT = f32(0.6)


@inline
def face_value(q0: float, q1: float, q2: float, q3: float, forward: bool, courant: float) -> float:
    """Leonard's (1979) QUICKEST value between q1 and q2, for a Courant number in 0..1.

    It is limited so that no new extreme appears, and so that a cell loses at most c (2 − c) of
    what it holds.
    """
    upwind = q1 if forward else q2
    before = upwind - (q0 if forward else q3)
    after = (q2 if forward else q1) - upwind
    rest = ONE - courant
    change = rest * f32(1 / 6) * ((ONE + rest) * after + (ONE + courant) * before)
    before *= rest
    # The change must lie between 0 and both differences, so it is 0 where their signs differ.
    highest = at_least(at_most(before, after), ZERO)
    lowest = at_most(at_least(before, after), ZERO)
    return upwind + at_most(at_least(change, lowest), highest)
