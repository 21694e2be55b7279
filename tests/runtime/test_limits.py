import os
import subprocess
import sys

import psutil
import pytest

from latwe.runtime import machine

# Linux keeps to a real cap. The other systems have none, so there the machine seems to be small.
CAP = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))"
if sys.platform != "linux":
    CAP = "import psutil; small = psutil.virtual_memory()._replace(available=2**32 - 2**28)\n"
    CAP += "psutil.virtual_memory = lambda: small"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has such caps")


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer maps terabytes")
@pytest.mark.parametrize(
    ("call", "way_out"),
    [
        ("weight_enumerator(K(38, 7, 3), 10**12)", "take d ≤ 3333333"),
        ("weight_enumerator(K(2**26, 76413, 40), 10, method='convolution')", 'method="modular"'),
        ("weight_enumerator(K(2**24, 76413, 40), 10, method='convolution')", 'method="modular"'),
        ("weight_enumerator(K(2**61 - 1, 3**30, 40), 1000)", "max_weight="),
        ("weight_enumerator(K(2**61 - 1, 3**30, 40), 1000, method='modular')", "max_weight="),
        ("weight_enumerator(K(2**61 - 1, 3**30, 40), 1000, method='enumeration')", "max_weight="),
        ("weight_enumerator(K(7, 3, 10**6), 1)", "smaller d"),
        ("weight_enumerator(K(2**9000, 3**3000, 600), 1)", "max_weight="),
        ("weight_enumerator(K(2**100, 1, 16), 9)", "very many short dual vectors"),
        ("weight_enumerator(K(2**30, 76413, 99), 1, method='powers')", 'method="modular"'),
        ("fft_enumerator(K(2**40, 76413, 3), 2)", "smaller N"),
        ("cross_check(K(2**40, 76413, 3), 2)", "smaller N"),
        ("K(2**40, 76413, 3).points()", "latwe points"),
        ("K(2**70000, 3, 2)", "at most"),
        ("K(5, 3, 10**9)", "at most"),
        ("search(10**6, 3)", "at most"),
    ],
)
def test_jobs_past_a_limit_are_refused_under_a_cap(call, way_out):
    code = f"{CAP}\nfrom latwe import *\nK = LatticeRule.korobov\n"
    code += f"try: {call}\nexcept LimitError as e: print(e)"
    command = [sys.executable, "-X", "utf8", "-c", code]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    assert way_out in done.stdout


def test_memory_that_is_in_use_is_not_free(monkeypatch):
    assert 0 < machine.free_memory() < psutil.virtual_memory().total
    crowded = psutil.virtual_memory()._replace(available=12345)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: crowded)
    assert machine.free_memory() == 12345


@on_linux
@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer maps terabytes")
@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_what_a_process_has_taken_counts_against_its_cap(kind):
    code = f"""if True:
        import mmap, resource
        from latwe.runtime.machine import free_memory
        taken = mmap.mmap(-1, 2**30, mmap.MAP_PRIVATE)
        resource.setrlimit(resource.{kind}, (2**31, 2**31))
        print(free_memory())"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each has a large buffer
    assert 0 < int(subprocess.check_output([sys.executable, "-c", code], env=environment)) < 2**30


def test_a_small_job_does_not_import_psutil():
    code = "import sys, latwe.cli; latwe.cli.main('enumerator -N 38 -g 1,7,11 -d 4'.split())\n"
    code += "print('psutil' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code]).split()[-1] == b"False"


@on_linux
@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/pod/job\n",
            {
                "pod/job/memory.max": "max",
                "pod/memory.max": 300,
                "pod/memory.current": 150,
                "pod/memory.stat": "anon 100\ninactive_file 50",
                "pod/cpu.max": "50000 100000",
            },
        ),
        (
            "4:memory:/job\n3:cpu,cpuacct:/job\n",
            {
                "memory/memory.limit_in_bytes": 300,
                "memory/memory.usage_in_bytes": 100,
                "cpu,cpuacct/job/cpu.cfs_quota_us": 50000,
                "cpu,cpuacct/job/cpu.cfs_period_us": 100000,
                "cpu,cpuacct/cpu.cfs_quota_us": -1,
                "cpu,cpuacct/cpu.cfs_period_us": 100000,
            },
        ),
        (  # the cap is on a group above those that the container can see
            "4:memory:/\n3:cpu:/\n",
            {
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                "memory/memory.usage_in_bytes": 100,
                "memory/memory.stat": "rss 100\nhierarchical_memory_limit 300",
                "cpu/cpu.cfs_quota_us": 50000,
                "cpu/cpu.cfs_period_us": 100000,
            },
        ),
    ],
)
def test_a_container_caps_memory_and_cores(tmp_path, monkeypatch, membership, files):
    for name, content in {**files, "self/cgroup": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    monkeypatch.setattr(machine, "PROC", tmp_path)
    monkeypatch.setattr(machine, "CGROUP", tmp_path)
    monkeypatch.setattr(machine, "_cpu_quotas", machine._cpu_quotas.__wrapped__)
    assert (machine.free_memory(), machine.cores()) == (200, 1)


@on_linux
@pytest.mark.parametrize(
    ("membership", "files", "free"),
    [
        ("0::/", {"max": 400, "high": "max", "current": 390}, 310),
        ("0::/", {"max": 400, "high": 350, "current": 390}, 260),
        ("0::/", {"max": "max", "high": 350, "current": 390}, 260),
        ("0::/", {"max": 400, "high": 50, "current": 390}, 0),
        ("0::/", {"max": 400, "current": 290}, 400),  # the two files are not read at one moment
        ("4:memory:/", {"limit_in_bytes": 400, "usage_in_bytes": 390}, 310),
    ],
)
def test_a_warm_cache_is_free_and_the_soft_cap_counts(
    tmp_path, monkeypatch, membership, files, free
):
    stat, folder = "anon 40\nfile 350\nshmem 50\nactive_file 280\ninactive_file 20", tmp_path
    if "memory" in membership:  # version 1 counts the descendants only under total_
        stat = "active_file 1\ninactive_file 2\ntotal_active_file 280\ntotal_inactive_file 20"
        (folder := tmp_path / "memory").mkdir()
    for name, content in {**files, "stat": stat}.items():
        (folder / f"memory.{name}").write_text(str(content))
    (tmp_path / "self").mkdir()
    (tmp_path / "self/cgroup").write_text(membership)
    monkeypatch.setattr(machine, "PROC", tmp_path)
    monkeypatch.setattr(machine, "CGROUP", tmp_path)
    assert machine.free_memory() == free
