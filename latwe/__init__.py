"""Exact weight enumerators, trigonometric degrees and worst-case errors of lattice rules."""

try:
    from . import _kernel  # noqa: F401
except ImportError as error:
    if "_kernel" not in str(error):
        raise
    raise ImportError(
        f"latwe was imported from {__path__[0]}, where its kernels are not built for this Python. "
        "Run `pip install .` in the checkout, or start Python in another folder."
    ) from None

from . import plot
from .certificates.certificate import Certificate, certify, verify
from .construction.construct import construct
from .construction.results import Construction
from .degrees.degree import degree, degree_bounds
from .degrees.duals import dual_vectors
from .degrees.profile import profile
from .degrees.screen import screen
from .enumerators.check import CrossCheck, cross_check
from .enumerators.counting import weight_enumerator
from .enumerators.fft.transform import FloatEnumerator, fft_enumerator
from .enumerators.lee import lee_enumerator
from .enumerators.polynomial import WeightEnumerator
from .enumerators.rational import GeneratingFunction, generating_function
from .errors import CertificateError, InputError, LatweError, LimitError, PrecisionError
from .formats.vectors import read_rule
from .formats.writing import write_rule
from .optimal.fewest import SearchResult, search
from .rule import LatticeRule
from .version import VERSION
from .worst_case.cbc.construction import cbc
from .worst_case.evaluation import p_alpha

__version__ = VERSION
__all__ = [
    "Certificate",
    "CertificateError",
    "Construction",
    "CrossCheck",
    "FloatEnumerator",
    "GeneratingFunction",
    "InputError",
    "LatticeRule",
    "LatweError",
    "LimitError",
    "PrecisionError",
    "SearchResult",
    "WeightEnumerator",
    "cbc",
    "certify",
    "construct",
    "cross_check",
    "degree",
    "degree_bounds",
    "dual_vectors",
    "fft_enumerator",
    "generating_function",
    "lee_enumerator",
    "p_alpha",
    "plot",
    "profile",
    "read_rule",
    "screen",
    "search",
    "verify",
    "weight_enumerator",
    "write_rule",
]
