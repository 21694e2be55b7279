"""Fuzz a parser under coverage guidance. It needs `pip install ".[test,fuzz]"`.

    python ci/fuzz.py rules -max_total_time=120
    python ci/fuzz.py certificates -max_total_time=120
    python ci/fuzz.py weights -max_total_time=120

Add what it finds to the seeds in the tests that TARGETS names.
"""

import sys
import tempfile
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / folder) for folder in ("", "tests", "tests/formats", "tests/cli")]
with atheris.instrument_imports(include=["latwe.formats", "latwe.certificates", "latwe.cli"]):
    import test_fuzz
    import test_weight_options

TARGETS = {
    "rules": (test_fuzz.check_rule_file, test_fuzz.RULE_SEEDS),
    "certificates": (test_fuzz.check_certificate, test_fuzz.CERTIFICATE_SEEDS),
    "weights": (test_weight_options.check_weights, test_weight_options.WEIGHT_SEEDS),
}

if __name__ == "__main__":
    check, seeds = TARGETS[sys.argv[1]]
    corpus = tempfile.mkdtemp(prefix="latwe-corpus-")
    for number, seed in enumerate(seeds):
        Path(corpus, str(number)).write_bytes(seed)
    atheris.Setup([sys.argv[0], "-timeout=10", *sys.argv[2:], corpus], check)
    atheris.Fuzz()
