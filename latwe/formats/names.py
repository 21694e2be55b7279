"""What a well-known form of file name says about N."""

import os
import re

from ..runtime.integers import brief
from .entry import Entry
from .sheet import Sheet

# Kuo's names have the least and the largest N of an embedded vector, or the one N of a fixed one.
KUO_NAME = re.compile(r"lattice-\d+-(?:(\d+)-)?(\d+)\.(\d+)")
BASE_NAME = re.compile(r"base(\d{1,3})_m(\d{1,3})(?!\d)")
SIZES_NAME = re.compile(r"[A-Za-z]\w*?[_.](\d+)[_.](\d{1,2})\.(?:txt|npy|csv)$")


def complete(sheet: Sheet, entry: Entry) -> None:
    """Take N and its range from the name, where the content gave none."""
    name, N = os.path.basename(sheet.name), None
    if kuo := KUO_NAME.search(name):
        N = int(kuo[2])
        if entry.N in (None, N):
            entry.least_N = int(kuo[1] or N)
        if 0 < len(entry.g) < int(kuo[3]):
            cause = f"has {len(entry.g)} components, though its name says {kuo[3]}"
            sheet.doubts.append(f"{name} {cause}")
    elif base := BASE_NAME.search(name):
        N = int(base[1]) ** int(base[2])
    elif (sizes := SIZES_NAME.search(name)) and entry.g and int(sizes[1]) == len(entry.g):
        N = 2 ** int(sizes[2]) if 2 ** int(sizes[2]) > max(entry.g) else None
    if entry.N is None and N:
        entry.N, entry.source = N, "the file name"
    elif entry.N and N and entry.N != N:
        sheet.doubts.append(f"{name} says N={brief(entry.N)}, though its name says {brief(N)}")
