"""The floating-point environment that every proof here assumes.

Each thread has its own, and another library may leave it changed: a rounding mode, or subnormal
numbers flushed to zero. Kernels obey it, and so do NumPy, FLINT and Python's own floats, even the
quotient of two integers. C's default rounds to nearest, keeps subnormals and traps nothing.
"""

cdef extern from "<fenv.h>":
    ctypedef struct fenv_t:
        pass
    const fenv_t *FE_DFL_ENV
    int fegetenv(fenv_t *environment)
    int fesetenv(const fenv_t *environment)


cdef class DefaultFloats:
    """A `with` block in C's default environment, after which the thread has its own again.

    Make one for each block, and never yield from inside it.
    """

    cdef fenv_t outer

    def __enter__(self):
        fegetenv(&self.outer)
        fesetenv(FE_DFL_ENV)
        return self

    def __exit__(self, *_):
        fesetenv(&self.outer)
