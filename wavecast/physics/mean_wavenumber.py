"""A mean wavenumber that gives short waves more weight than the block's own does."""

from functools import partial

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, TINY, ZERO, f32, power
from wavecast.domain.block import LANES
from wavecast.domain.spectrum import moment_weights
from wavecast.physics.block import Block
from wavecast.physics.scheme import Term


def power_mean_k(block: Block, order: float) -> tuple[Array, Term]:
    """⟨k^order⟩^(1/order) [radian/m] with a deep f⁻⁵ tail, and the calls that fill it in."""
    b, frequency, mean = block, block.spectrum.frequency, zeros(LANES)
    weights = single(moment_weights(frequency, 2 * order) / frequency ** (2 * order))
    return mean, [partial(_mean, b.density, b.k, b.variance, weights, f32(order), mean)]


@kernel
def _mean(
    density: Array, k: Array, variance: Array, weights: Array, order: float, mean: Array
) -> None:
    for p in range(LANES):
        mean[p] = ZERO
    for f in range(k.shape[0]):
        weight = weights[f]
        for p in range(LANES):
            mean[p] += weight * density[f, p] * power(k[f, p], order)
    for p in range(LANES):
        mean[p] = power(mean[p] / (variance[p] + TINY), ONE / order)
