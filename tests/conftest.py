import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from latwe import cli
from latwe.runtime import machine

# Seeded, so that a failure in CI can be repeated. LATWE_EXAMPLES=5000 makes a long run.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("LATWE_EXAMPLES", 120)),
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(params=machine.AVAILABLE)
def isa(request, monkeypatch):
    """Run the test on each instruction set of this machine."""
    monkeypatch.setenv("LATWE_SIMD", request.param)
    return machine.instruction_set()


@pytest.fixture
def shared():
    """The path of a file of outside data. The test is skipped if it is absent."""

    def find(name):
        if not (SHARED / name).exists():
            pytest.skip(f"no shared/{name} beside the project")
        return SHARED / name

    return find


@pytest.fixture
def kuo(shared):
    return shared("vectors/kuo/lattice-39102-1024-1048576.3600.txt")


@pytest.fixture
def file(tmp_path):
    """Save text or bytes, for the path of the file."""

    def write(content, name="vector.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def run(capsys):
    """Run the command in this process, for its status, output and errors."""

    def command(*words):
        status = cli.main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return command
