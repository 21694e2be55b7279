"""Which instruction sets this build and this CPU both have."""

cdef extern from "isa.h":
    bint isa_supported(int isa)


def supported(int isa):
    """Whether the instruction set with this index can run."""
    return isa_supported(isa)
