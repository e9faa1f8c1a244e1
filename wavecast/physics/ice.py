"""Ice keeps the wind off the water."""

from functools import partial

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.vectormath import ONE
from wavecast.domain.block import LANES
from wavecast.physics.block import Block

#: The terms that act on open water only. No other term that changes energy is evaluated earlier.
SURFACE_TERMS = ("input", "linear", "whitecapping")


def under_ice(block: Block) -> list[Call]:
    """The calls that scale all that has been added so far by 1 − the concentration."""
    arrays = block.source, block.derivative, block.damping, block.stiffness
    return [partial(_scale, block.memory["ice"], array.reshape(-1, LANES)) for array in arrays]


@kernel
def _scale(ice: Array, array: Array) -> None:
    for row in range(array.shape[0]):
        for p in range(LANES):
            array[row, p] *= ONE - ice[p]
