"""The floating-point environment that every proof here assumes.

Each thread has its own, and another library may leave it changed: a rounding mode, or subnormal
numbers flushed to zero. Kernels obey it, and so do NumPy, FLINT and Python's own floats, even the
quotient of two integers. C's default rounds to nearest, keeps subnormals and traps nothing.
"""

cdef extern from *:
    """
    #if defined(_WIN32)
    /* MinGW's fesetenv(FE_DFL_ENV) resets the x87 unit, which our arithmetic does not use. */
    #include <float.h>
    #define CONTROLS (_MCW_EM | _MCW_RC | _MCW_DN)
    typedef unsigned int Environment;
    static void save(Environment *to) { *to = _controlfp(0, 0); }
    static void restore(const Environment *from) { _controlfp(*from, CONTROLS); }
    static void set_default(void) { _controlfp(_MCW_EM | _RC_NEAR | _DN_SAVE, CONTROLS); }
    #else
    #include <fenv.h>
    typedef fenv_t Environment;
    static void save(Environment *to) { fegetenv(to); }
    static void restore(const Environment *from) { fesetenv(from); }
    static void set_default(void) { fesetenv(FE_DFL_ENV); }
    #endif
    """
    ctypedef struct Environment:
        pass
    void save(Environment *to)
    void restore(const Environment *source)
    void set_default()


cdef class DefaultFloats:
    """A `with` block in C's default environment, after which the thread has its own again.

    Make one for each block, and never yield from inside it.
    """

    cdef Environment outer

    def __enter__(self):
        save(&self.outer)
        set_default()
        return self

    def __exit__(self, *_):
        restore(&self.outer)
