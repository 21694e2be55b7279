"""P_α as a long job: threads, executors, progress, interruption and the rounding mode."""

import ctypes
import multiprocessing
import platform
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction as F

import pytest
from samples import Inline, random_rule

from latwe import LatticeRule, LimitError, p_alpha
from latwe.runtime import limits
from latwe.worst_case import _sums, evaluation, sums

RULE = random_rule(20011, 6)
SPACES = [{"alpha": 4}, {"order_weights": [1, 2, 6]}]


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(sums, "TASK_SECONDS", (0, 0))


@pytest.mark.parametrize("space", SPACES)
def test_threads_and_executors_change_nothing(isa, monkeypatch, request, space):
    with monkeypatch.context() as portable:
        portable.setenv("LATWE_SIMD", "portable")
        expected = p_alpha(RULE, threads=1, **space)
    request.getfixturevalue("small_tasks")
    assert p_alpha(RULE, threads=2, **space) == expected
    assert p_alpha(RULE, executor=(executor := Inline()), **space) == expected
    assert len(executor.replies) > 5


def test_a_pool_of_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert p_alpha(RULE, 2, lambda j: 1 / j, executor=pool) == p_alpha(RULE, 2, lambda j: 1 / j)


@pytest.mark.parametrize("space", SPACES)
def test_a_first_precision_that_is_too_low_changes_nothing(monkeypatch, space):
    expected = p_alpha(RULE, weights=F(1, 10**20), digits=25, **space)
    monkeypatch.setattr(evaluation, "_bits_lost", lambda *_: -100)
    assert p_alpha(RULE, weights=F(1, 10**20), digits=25, **space) == expected


def test_progress_counts_the_points(small_tasks):
    seen = []
    p_alpha(RULE, progress=lambda *state: seen.append(state))
    assert len(seen) > 5 and seen[-1] == (10006, 10006)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_sum_is_interrupted_and_holds_little_memory(threads):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    tracemalloc.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            p_alpha(random_rule(2**40, 20), threads=threads, progress=interrupt)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("space", SPACES)
def test_the_kernel_polls(monkeypatch, space):
    def interrupt():
        raise KeyboardInterrupt

    def endless(tables, box, tiles, poll):
        return _sums.sum_tiles(tables, box, range(box.tiles), 0, interrupt)

    monkeypatch.setattr(sums, "_task", endless)
    with pytest.raises(KeyboardInterrupt):
        p_alpha(random_rule(2**36, 3), threads=1, **space)


def test_tables_that_do_not_fit(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: limits.SMALL_BYTES)
    with pytest.raises(LimitError, match="needs .* MiB"):
        p_alpha(random_rule(101, 600), order_weights=lambda order: F(1, order))


@pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="it knows one fenv.h"
)
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00], ids=["down", "up", "chop"])
def test_the_rounding_mode_changes_nothing(isa, small_tasks, mode):
    def results():
        found = [p_alpha(RULE, weights=0.1, threads=2, **space) for space in SPACES]
        shifted = LatticeRule(7, [1, 3]).points(shift=[F(1, 3), 0.9])
        return found, [float(P).hex() for P in found], shifted.tobytes()

    libm, expected = ctypes.CDLL("libm.so.6"), results()
    try:
        assert libm.fesetround(mode) == 0
        assert results() == expected
        assert libm.fegetround() == mode
    finally:
        libm.fesetround(0)
