"""What each step of each engine costs, in seconds on one core. They steer, and decide no answer.

An engine estimates its time as a sum of these, each times a count of steps. The estimates choose
among engines, cut work into tasks, and refuse a job that would take years. All of them are
measured again by `python benchmarks/run.py costs`. A tuple has an entry for each instruction set:
portable, AVX2, AVX-512 and NEON. NEON has not been measured, and takes the figures of AVX2.
"""

# Meeting in the middle: _kernel.pyx and short_vectors/meet_in_the_middle/.
SWEEP_START = 7e-4  # making the runs, however short
SWEEP_COORDINATE = 6e-7  # turning one component into one limb
SWEEP_LIST = 8e-8  # making and sorting one limb of one entry of a list, or of one run
SWEEP_RUN = 2.5e-8  # moving one limb of one cursor over one slice
SWEEP_WORD = 1.9e-9  # storing or looking up one vector as a word
SWEEP_PAIR = 2.6e-9  # one matching pair of words
SWEEP_ROW = 3e-11  # one count of a dense row
SWEEP_CELL = 1.5e-8  # one limb of one vector that needs the general table

# The same for the first hit only, in one table: meet_in_the_middle/_incremental.pyx.
INCREMENTAL_START = 1e-4
INCREMENTAL_ENTRY = 6e-8  # storing one limb of one vector
INCREMENTAL_LOOKUP = 4e-9

# Schnorr–Euchner enumeration: short_vectors/enumeration/.
ENUMERATION_NODE = 7e-9  # times 1 + s/8

PLANNING = 1e-4  # weighing one more engine of the enumerator

# The convolution on a dense table: enumerators/convolution/.
TABLE_START = 6e-5
TABLE_COORDINATE = 1e-5
TABLE_ENTRY = 1.3e-9  # one entry of one row, for one coordinate
TABLE_COSET = 1e-7  # starting on each coset of a row
TABLE_NEW_ENTRY = 8e-9  # getting an entry's memory from the system, and touching it first
TABLE_FILL = 3e-8  # one vector of the first coordinates
TABLE_READ = 1.5e-9  # one row for one vector of the last coordinates

# The modular engine. A step is one coefficient of one block of terms, modulo one prime.
MODULAR_NARROW_STEP = (12e-9, 6.4e-9, 7e-9, 6.4e-9)
MODULAR_WIDE_STEP = (12e-9, 9e-9, 10e-9, 9e-9)
MODULAR_LADDER = 8e-8  # one trace, in the set-up of a sweep along t
MODULAR_LOOKUP = 1.4e-9  # the same from a table
MODULAR_COEFFICIENT = 3.5e-7  # one count for one prime: fresh memory, scaling and joining residues
MODULAR_PRIME = 1.4e-4  # finding a prime and its root of unity, and starting its first chunk

# The FFT method, for one point z: enumerators/fft/.
FFT_PRODUCT = 1.8e-9  # one factor of one term
FFT_COSINE = 1.6e-10  # one k of that, without a table
FFT_LOOKUP = 1.1e-10  # the same from a table
FFT_POWER = 9e-8  # one z^k
FFT_TABLE = 2e-8  # one entry of a transform
FFT_BLUESTEIN_TABLE = 7e-8
FFT_QUOTIENT = 8.5e-10  # one factor by the closed form
FFT_ROOT = 3e-6  # one root of unity by interval arithmetic

# Lee weights, by going through the words of the code: enumerators/codewords.py.
LEE_SETUP = 1e-4
LEE_BASIS = 3e-8  # one entry of the basis, for each generator
LEE_LETTER = 2e-9  # one coordinate of one word
LEE_WORD = 1.4e-9

# Reducing a basis, and preparing its enumeration.
REDUCTION_CALL = 3e-5  # the least that the two take
REDUCTION_STEP = 2e-7  # times s³, and again for each word of N

# The power-sum engine: enumerators/powers/.
POWERS_BUTTERFLY = (2e-9, 1.1e-9, 1.1e-9, 1.1e-9)
POWERS_PRODUCT = (1.3e-9, 1.3e-9, 1.3e-9, 1.3e-9)  # in the recurrence
POWERS_ENTRY = 4e-9  # the scalar work on one entry of the table
POWERS_CHIRP_ENTRY = 4e-8
POWERS_SERIES = 4.6e-6  # for each word of the recurrence's block
POWERS_LOOKUP = 3.3e-9
POWERS_COORDINATE = 1e-7  # for each coset
POWERS_PART = 1.2e-6  # one step towards the combinations of a box
POWERS_PRIME = 1.9e-4

# The worst-case error: worst_case/.
ERROR_OPERATION = 3.4e-11  # one arithmetic instruction, for each point, with AVX2
ERROR_CONSTANT = 4e-6  # to make one constant, for each limb
CBC_WORD = 1e-9  # a rough figure for one product of limbs, or one level of a transform

# The exhaustive search of one group: optimal/.
SEARCH_GROUP = 3e-4  # setting up the least group
SEARCH_PAIR = 2e-9  # times N²: a table and a sieve for each first pair
SEARCH_NODE = 4e-6  # one choice of an image, apart from its table
SEARCH_ENTRY = 3e-9  # one entry of that table

# Discrete logarithms, for the codes of `construct`: fields/logarithms.py.
LOGARITHM_STEP = 1.2e-6  # one product and its key
LOGARITHM_DEGREE = 2.5e-7  # what each degree of the field adds to that
LOGARITHM_BIT = 6e-8  # one bit of a power, for each degree

# The steps of `construct`. It counts these as its work in place of reading the clock, so that a
# seed repeats its tries. A change to one changes those tries, so they are checked and not fitted.
WORK_CALL = 1e-5  # a call of a kernel from Python
WORK_ENTRY = 4e-11  # one multiple in one entry of a least-weight table
WORK_LOOKUP = 2e-9  # one lookup in that table
WORK_POINT = 1.5e-10  # one point of P_2, to score or to append one component
WORK_COMPONENT = 2e-5  # finding a low degree, for each component and each level
WORK_VECTOR = 6e-7  # screening one vector
WORK_CUBE = 7e-10  # and for that, times s³ and each bit of N
WORK_FACTORS = 2e-7  # invariant factors, for each component, times the square of the rank
