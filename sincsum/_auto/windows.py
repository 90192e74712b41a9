"""Windowed sums: `head` terms with weight 1, and then a taper that falls to 0.

A taper damps each component z^k of the signed terms, unless z is near 1. CVZ's is the best
for z in [-1, 0], which is where smooth terms live. The Gaussian one damps every frequency
further than about 4 ln(1/eps) / length from zero, and so serves oscillating terms.
"""

from typing import Literal, NamedTuple

CVZ_GAIN = 1.7627  # ln(3 + sqrt 8): the error falls by this many nats with each term
FIRST_HEAD = 10


class Windows(NamedTuple):
    """One taper at several positions. The first gives the sum, and the others check it."""

    taper: Literal["cvz", "gauss"]
    length: int
    heads: tuple[int, ...]


# Heads of both parities, as the error of a window tends to alternate with its head.


def cvz_windows(n: int, order: int) -> Windows:
    last = n - order
    gap = 6 if last == FIRST_HEAD else max(last - n // 2, 6)
    return Windows("cvz", order, (last, last - 1, last - gap // 2, last - gap))


def gauss_windows(n: int) -> Windows:
    return Windows("gauss", n // 2, (n // 2, n // 2 - 1, 3 * n // 8 + 1, n // 4))
