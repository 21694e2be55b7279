"""No result depends on the floating-point environment, and the caller's is left as it was."""

import contextlib
import ctypes
import platform
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import brute
import pytest
from samples import random_rule

import latwe
from latwe import LatticeRule
from latwe.runtime.jobs import Job

# The bits of a CPU's control register that are no status flags, and those of each mode.
MXCSR = (0xFFC0, {"down": 0x2000, "up": 0x4000, "chop": 0x6000, "flush": 0x8040})
FPCR = (2**32 - 1, {"down": 2 << 22, "up": 1 << 22, "chop": 3 << 22, "flush": 1 << 24})
# The 32-bit word of fenv_t that holds the register, as each system's fenv.h has it.
LAYOUTS = {
    ("linux", "x86_64"): (7, *MXCSR),
    ("linux", "aarch64"): (0, *FPCR),
    ("darwin", "x86_64"): (1, *MXCSR),
    ("darwin", "arm64"): (2, *FPCR),
}

if sys.platform == "win32":  # its C runtime has one control word for every CPU
    CONTROL = 0x0308031F
    MODES = {"down": 0x100, "up": 0x200, "chop": 0x300, "flush": 0x01000000}

    def control():
        return ctypes.cdll.ucrtbase._controlfp(0, 0) & CONTROL

    def set_control(bits):
        ctypes.cdll.ucrtbase._controlfp(bits, CONTROL)

elif (sys.platform, platform.machine()) in LAYOUTS:
    WORD, CONTROL, MODES = LAYOUTS[sys.platform, platform.machine()]
    LIBM = ctypes.CDLL(None)  # Python is linked with it

    def environment():
        words = (ctypes.c_uint32 * 8)()
        LIBM.fegetenv(words)
        return words

    def control():
        return environment()[WORD] & CONTROL

    def set_control(bits):
        words = environment()
        words[WORD] = words[WORD] & ~CONTROL | bits
        LIBM.fesetenv(words)

else:
    pytest.skip("the layout of fenv_t is not known here", allow_module_level=True)

RULE = LatticeRule(1021, [1, 76, 671, 967])
COUNTS = brute.long_counts(1021, RULE.g, 6)

pytestmark = pytest.mark.parametrize("mode", MODES)


def change(mode):
    set_control(control() | MODES[mode])


@contextlib.contextmanager
def changed(mode):
    """A block in this mode, which must still be in force at its end."""
    before = control()
    try:
        change(mode)
        expected = control()
        assert not is_default()
        yield
        assert control() == expected
    finally:
        set_control(before)


def is_default(*_, one=1.0, tiny=2.0**-60, subnormal=5e-324):
    """Whether arithmetic rounds to nearest and keeps subnormals. Arguments are never folded."""
    return one + tiny == one == one - tiny and (subnormal * one).hex() != (0.0).hex()


@pytest.mark.parametrize("method", ["modular", "powers", "enumeration"])
def test_counts(isa, mode, method):
    wide = latwe.weight_enumerator(RULE, 40, method="convolution").counts
    with changed(mode):
        assert latwe.weight_enumerator(RULE, 6, method=method).counts == COUNTS
        assert latwe.weight_enumerator(RULE, 40, method=method, threads=2).counts == wide


def test_floats_are_the_same_to_the_last_bit(mode):
    def floats():
        found = latwe.fft_enumerator(RULE, 3)
        errors = latwe.cross_check(RULE, 3, values=[Fraction(1, 3)] * 13).errors
        arrays = (RULE.points(), found.values, found.error_bound, errors)
        return [array.tobytes() for array in arrays]

    expected = floats()
    with changed(mode):
        assert floats() == expected


def test_small_rules(isa, mode):
    vectors = [random_rule(2**61 - 1, 6, seed).g for seed in range(40)]
    expected = [latwe.certify(LatticeRule(2**61 - 1, g)).degree for g in vectors]
    with changed(mode):
        assert latwe.screen(2**61 - 1, vectors).tolist() == expected


def test_cbc(isa, mode):
    def build():
        options = {"alpha": 4, "weights": [1, 0.25, 5e-324, 1e9, 1], "embedded_from": 64}
        return latwe.cbc(5, N=1024, **options), latwe.cbc(20, N=1021, weights=1)

    expected = build()
    with changed(mode):
        assert build() == expected


def test_a_witness(mode):
    rule = random_rule(2**50, 20)
    expected = latwe.certify(rule)
    with changed(mode):
        assert latwe.certify(rule) == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_a_callback_that_changes_the_mode(mode, threads):
    with Job(threads, progress=lambda *_: change(mode)) as job:
        job.begin(20, "")
        for default in job.map(is_default, [()] * 20):
            job.advance()
            assert default and is_default()
    assert is_default()


def divide(x, poll):
    return 1 / x


def test_a_worker_in_another_mode(isa, mode):
    with ThreadPoolExecutor(1, initializer=change, initargs=(mode,)) as executor:
        before = executor.submit(control).result()
        found = latwe.weight_enumerator(RULE, 6, method="modular", executor=executor)
        with Job(executor=executor) as job:
            assert all(job.map(is_default, [()], remote=True))
            with pytest.raises(ZeroDivisionError):
                list(job.map(divide, [(0,)], remote=True))
        assert executor.submit(control).result() == before != control()
    assert found.counts == COUNTS


def test_the_mode_comes_back_after_an_error(mode):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with changed(mode), pytest.raises(KeyboardInterrupt):
        latwe.weight_enumerator(RULE, 40, method="modular", progress=interrupt)
    with changed(mode), pytest.raises(latwe.LimitError):
        latwe.search(20, 20)
