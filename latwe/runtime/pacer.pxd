# Calling a job's `poll` from a nogil loop, about every 10 ms. See jobs.py.

from libc.stdint cimport int64_t

cdef enum:
    POLL_INTERVAL = 10000000  # work is counted in rough nanoseconds

cdef struct Pacer:
    void *poll  # borrowed from the caller's argument
    int64_t spent


cdef inline int call_poll(Pacer *pacer) except -1 with gil:
    pacer.spent = 0
    (<object>pacer.poll)()
    return 0


cdef inline int spend(Pacer *pacer, int64_t work) except -1 nogil:
    pacer.spent += work
    if pacer.spent > POLL_INTERVAL:
        return call_poll(pacer)
    return 0
