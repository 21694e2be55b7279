"""Values from publications, in data/published.json and data/neighbours.json.

Each row names its `source`. Where a source states an equation over the integers, N is so large
that nothing wraps round. The `kind` of a row says what it claims. In published.json:

degree       The rule (N, g) has this degree.
korobov_sum  Take the Korobov rules with the multipliers base^r, for `count` exponents r from
             `first_exponent` on. The values (degree + 1)² have this sum.
counts       M(a) at the listed weights, in the box d, or with no box where d is null.
total        W(1) in the box d.
same_counts  With no box, (N, g) and (N, g2) have the same M(a) at every a.

In neighbours.json, which has values from neighbouring fields:

lee                The self-dual code over Z_q that `rows` generate has these Lee weights.
k_optimal          Cools and Lyness's best rule of this degree in three dimensions, at second hand.
integration_error  The range of standard errors that the source reports for this rule, on one
                   integrand.
"""

import json

from samples import DATA


def rows(kind):
    """The rows of one kind, of which there is at least one."""
    files = (DATA / name for name in ("published.json", "neighbours.json"))
    tables = (json.loads(file.read_text(encoding="utf-8")) for file in files)
    found = [row for table in tables for row in table if row["kind"] == kind]
    assert found
    return found
