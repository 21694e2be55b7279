"""Exact weight enumerators and trigonometric degrees of lattice rules."""

from .degrees.dimensions import profile
from .degrees.exact import degree, degree_bounds
from .enumerators.check import CrossCheck, cross_check
from .enumerators.exact import weight_enumerator
from .enumerators.fft import FloatEnumerator, fft_enumerator
from .enumerators.polynomial import WeightEnumerator
from .errors import CertificateError, InputError, LatweError, LimitError, PrecisionError
from .rule import LatticeRule
from .version import VERSION as __version__
