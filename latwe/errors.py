"""The errors that latwe raises on purpose."""


class LatweError(Exception):
    """The base of every error that latwe raises on purpose."""


class InputError(LatweError, ValueError):
    """An argument or a file is not what it must be."""


class LimitError(LatweError):
    """A job is past a stated limit of size, memory or work."""


class PrecisionError(LatweError):
    """Floating-point values are too uncertain to be rounded to integers."""


class CertificateError(LatweError):
    """A certificate is malformed, or does not prove its claim."""
