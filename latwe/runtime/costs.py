"""What each step of each engine costs, in seconds on one core. They steer, and decide no answer.

An engine estimates its time as a sum of these, each times a count of steps. The estimates choose
among engines, cut work into tasks, and refuse a job that would take years. All of them are
measured again by `python benchmarks/run.py costs`. A tuple has an entry for each instruction set.
"""

# Meeting in the middle: _kernel.pyx and short_vectors/meet_in_the_middle/.
SWEEP_START = 4e-4  # making the runs, however short
SWEEP_COORDINATE = 6e-7  # turning one component into one limb
SWEEP_LIST = 8e-8  # making and sorting one limb of one entry of a list, or of one run
SWEEP_RUN = 1.5e-8  # moving one limb of one cursor over one slice
SWEEP_WORD = 1.3e-9  # storing or looking up one vector as a word
SWEEP_PAIR = 1.4e-9  # one matching pair of words
SWEEP_ROW = 5e-11  # one count of a dense row
SWEEP_CELL = 1.2e-8  # one limb of one vector that needs the general table

# The same for the first hit only, in one table: meet_in_the_middle/_incremental.pyx.
INCREMENTAL_START = 1e-4
INCREMENTAL_ENTRY = 6e-8  # storing one limb of one vector
INCREMENTAL_LOOKUP = 4e-9

# Schnorr–Euchner enumeration: short_vectors/enumeration/.
ENUMERATION_NODE = 1.2e-8  # times 1 + s/8

PLANNING = 1e-4  # weighing one more engine of the enumerator

# The convolution on a dense table: enumerators/convolution/.
TABLE_START = 4e-5
TABLE_COORDINATE = 1e-5
TABLE_ENTRY = 2e-9  # one entry of one row, for one coordinate
TABLE_COSET = 1e-7  # starting on each coset of a row
TABLE_NEW_ENTRY = 3e-9  # getting an entry's memory from the system, and touching it first
TABLE_FILL = 3e-8  # one vector of the first coordinates
TABLE_READ = 2.3e-9  # one row for one vector of the last coordinates
