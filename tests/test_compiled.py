from functools import partial

import numba
import numpy as np
import pytest

from wavecast.compiled import vectormath
from wavecast.compiled.denormals import flushed_denormals
from wavecast.compiled.program import Program
from wavecast.compiled.threads import Team
from wavecast.domain.block import LANES, Gathered, in_blocks


@numba.njit
def _exp_and_log(x, y):
    return [vectormath.exp(v) for v in x], [vectormath.log(v) for v in y]


def test_exp_and_log_match_the_library():
    x = np.linspace(-80, 80, 4001, dtype=np.float32)
    y = np.geomspace(1e-30, 1e30, 4001, dtype=np.float32)
    exp, log = _exp_and_log(x, y)
    np.testing.assert_allclose(exp, np.exp(x.astype(float)), rtol=1e-5)
    np.testing.assert_allclose(log, np.log(y.astype(float)), rtol=2e-7, atol=1e-6)


@pytest.mark.parametrize("shape", [(3,), (8,), (5, 12), (25, 24)])
def test_a_block_is_the_transpose_of_its_points(shape):
    table = np.random.default_rng(1).random((100, *shape), np.float32)
    before, points = table.copy(), np.arange(1, 100, 3)
    block = Gathered(table, in_blocks(points)[0])
    block.load()
    np.testing.assert_array_equal(np.moveaxis(block.values, -1, 0)[: len(points)], table[points])
    block.values *= 2
    block.store()
    before[points] *= 2
    np.testing.assert_array_equal(table, before)


@numba.njit
def _accumulate(slot, weights, factor, offset, count, enabled, total):
    if slot[0] == 999:
        raise ValueError("no such row")
    if enabled:
        total[0] += (slot * weights[:, 1]).sum() * factor + offset + count


@pytest.mark.parametrize("function", [_accumulate, _accumulate.py_func])
def test_a_program_passes_every_kind_of_argument(function):
    slot, total, weights = np.zeros(LANES, np.int64), np.zeros(1), np.ones((LANES, 2)) * [0, 3]
    call = partial(function, slot, weights, np.float32(0.5), 0.25, 7, True, total)
    program = Program(slot, [call, call])
    assert (program._entries is not None) == (function is _accumulate)
    table = np.arange(2 * LANES).reshape(2, LANES)
    program.run(table)
    assert total[0] == 2 * (1.5 * table.sum() + 2 * 7.25)
    with pytest.raises(ValueError, match="no such row"):
        program.run(np.full((1, LANES), 999))


def test_the_callers_denormals_survive():
    with flushed_denormals():
        pass
    assert np.float32(1e-30) * np.float32(1e-10) > 0


def test_a_team_does_each_task_once_and_passes_on_a_failure():
    team, done = Team(3), []
    team.share(lambda _, task: done.append(task), range(50))
    assert sorted(done) == list(range(50))
    with pytest.raises(ZeroDivisionError):
        team.share(lambda _, task: 1 / task, range(-20, 20))
