"""Draw the rule of the tutorial and its dual lattice, as docs/guide/lattice.png."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import latwe

PICTURE = Path(__file__).parents[1] / "docs/guide/lattice.png"
REACH = 8


def main() -> None:
    rule = latwe.LatticeRule(13, [1, 5])
    rho, pairs = latwe.degree(rule), latwe.dual_vectors(rule, d=REACH, max_weight=2 * REACH)
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), layout="constrained")
    left.plot(*rule.points().T, "o", clip_on=False)
    left.set(xlim=(0, 1), ylim=(0, 1), xlabel="$x_1$", ylabel="$x_2$", aspect=1)
    left.set_title("The 13 points, for g = (1, 5)")
    right.plot(*np.mgrid[-REACH : REACH + 1, -REACH : REACH + 1].reshape(2, -1), ".", color="0.75")
    right.fill([rho, 0, -rho, 0], [0, rho, 0, -rho], color="C1", alpha=0.3)
    right.plot(*np.vstack([pairs, -pairs, [0, 0]]).T, "o")
    ticks = range(-REACH, REACH + 1, 4)
    right.set(xlabel="$k_1$", ylabel="$k_2$", aspect=1, xticks=ticks, yticks=ticks)
    right.set_title(f"The dual vectors, and weights up to {rho}")
    figure.savefig(PICTURE, dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
