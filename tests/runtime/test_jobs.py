"""What all long jobs share: threads, progress, and results that can be stored."""

import gc
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from samples import random_rule

import latwe
from latwe.runtime import progress

RULE = random_rule(2**16 + 1, 7)
CALLS = {
    "modular": lambda **k: latwe.weight_enumerator(RULE, 9, method="modular", **k),
    "convolution": lambda **k: latwe.weight_enumerator(
        random_rule(99, 40), 4, method="convolution", **k
    ),
    "enumeration": lambda **k: latwe.weight_enumerator(
        RULE, 16, method="enumeration", max_weight=60, **k
    ),
    "powers": lambda **k: latwe.weight_enumerator(RULE, max_weight=30, method="powers", **k),
    "screen": lambda **k: latwe.screen(2**20, range(9000), s=8, **k).tolist(),
    "construct": lambda **k: latwe.construct(3, 17, time_limit=1000, **k).rule.N,
    "fft": lambda **k: latwe.fft_enumerator(RULE, 1, **k).rounded(),
    "degree": lambda **k: latwe.degree(random_rule(2**61, 24), **k),
    "profile": lambda **k: latwe.profile(random_rule(2**24, 90), **k),
    "certify": lambda **k: latwe.certify(random_rule(2**50, 22), **k),
    "search": lambda **k: latwe.search(4, 6, **k),
}


def test_calls_from_several_threads_at_once():
    expected = [call(threads=1) for call in CALLS.values()]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda call: call(threads=2), [*CALLS.values()] * 2)) == expected * 2


@pytest.mark.parametrize("name", CALLS)
def test_progress_is_reported_in_the_callers_thread(name):
    seen = []
    CALLS[name](threads=2, progress=lambda *state: seen.append((threading.get_ident(), *state)))
    assert seen and all(ident == threading.get_ident() for ident, _, _ in seen)
    assert all(0 <= done <= total for _, done, total in seen)
    assert seen[-1][1] == seen[-1][2]


@pytest.mark.parametrize("name", CALLS)
def test_an_interrupted_job_leaves_no_thread(name):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        CALLS[name](threads=2, progress=interrupt)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("latwe")]


def test_a_bar_runs_no_finaliser(monkeypatch, capsys):
    """Python drops an exception that is raised in `__del__`, so Ctrl-C would be lost there."""
    monkeypatch.setattr(progress, "BAR_DELAY", 0)
    CALLS["modular"](progress=True)  # the first bar imports tqdm
    called = set()
    gc.collect()
    sys.setprofile(lambda frame, *_: called.add(frame.f_code.co_name))
    try:
        CALLS["modular"](progress=True)
    finally:
        sys.setprofile(None)
    assert "%|" in capsys.readouterr().err and "close_bar" in called and "__del__" not in called


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_rules_and_results_pickle(protocol):
    def copy(value):
        return pickle.loads(pickle.dumps(value, protocol))

    result = latwe.search(4, 4)
    rule = result.rule
    for value in (RULE, rule, result, latwe.weight_enumerator(rule, 2), latwe.certify(rule)):
        assert copy(value) == value
    floats, report = latwe.fft_enumerator(rule, 2), latwe.cross_check(rule, 2)
    assert np.array_equal(copy(floats).values, floats.values)
    assert str(copy(report)) == str(report)
