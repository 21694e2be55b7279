import numpy as np
from numpy.typing import NDArray

from ..runtime.polls import Poll
from .sums import Box, Tables

POINTS_PER_PACK: int
SCALED_LIMBS: int

def sum_tiles(
    tables: Tables, box: Box, tiles: range, isa: int, poll: Poll
) -> NDArray[np.int64]: ...
