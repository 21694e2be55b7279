# Calling a job's `poll` from a nogil loop, about every 10 ms. See jobs.py.

from libc.stdint cimport int64_t

# This is C, since clang does not inline a Cython function that can raise.
cdef extern from * nogil:
    """
    #define POLL_INTERVAL 10000000 /* work is counted in rough nanoseconds */

    typedef struct {
        void *poll; /* borrowed from the caller's argument */
        int64_t spent;
    } Pacer;

    __attribute__((noinline, cold, unused)) static int call_poll(Pacer *pacer)
    {
        PyGILState_STATE state = PyGILState_Ensure();
        PyObject *result = PyObject_CallNoArgs(pacer->poll);
        int status = result ? 0 : -1;
        Py_XDECREF(result);
        PyGILState_Release(state);
        pacer->spent = 0;
        return status;
    }

    static inline int spend(Pacer *pacer, int64_t work)
    {
        pacer->spent += work;
        return pacer->spent > POLL_INTERVAL ? call_poll(pacer) : 0;
    }
    """
    ctypedef struct Pacer:
        void *poll
        int64_t spent
    int spend(Pacer *pacer, int64_t work) except -1
