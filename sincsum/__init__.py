"""Sum alternating series: f(0) - f(1) + f(2) - ...

An independent reproduction of "A simple algorithm for the summation of alternating series"
by Denich, Novati and Sommariva, whose rule is `sinc_summation`.
"""

from ._chebyshev import chebyshev_chop, chebyshev_interpolant, chebyshev_resolve
from ._direct import direct_summation
from ._milovanovic import milovanovic_summation, r_milovanovic
from ._result import Status, SumResult
from ._sinc import sinc_summation

__version__ = "0.1.0"

__all__ = [
    "Status",
    "SumResult",
    "chebyshev_chop",
    "chebyshev_interpolant",
    "chebyshev_resolve",
    "direct_summation",
    "milovanovic_summation",
    "r_milovanovic",
    "sinc_summation",
]
