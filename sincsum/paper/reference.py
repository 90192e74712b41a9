"""Reference values, by routes that share no code with the methods under test."""

import math

import mpmath
import numpy as np
from scipy.integrate import quad

from .._caller import Array
from .series import Term


def abel_reference(f: Term) -> float:
    """The paper's route: adaptive quadrature of Abel's integral along Re z = 1."""

    def s(x: float) -> float:
        return f(np.complex128(1, x)).imag / math.sinh(math.pi * x)

    # 1/sinh(pi x) is below 1e-21 past x = 16. QUADPACK takes no tolerance under 50 eps, but on
    # these short, smooth pieces its first rule is already exact to rounding.
    pieces = [quad(s, x / 2, (x + 1) / 2, epsabs=1e-17, epsrel=2e-14)[0] for x in range(32)]
    return math.fsum([f(0.0), -f(1.0) / 2, *pieces])


def euler_reference(f: Term) -> float:
    """An independent route: average neighbouring partial sums over and over, in 50 digits."""
    with mpmath.workdps(50):
        sums = np.cumsum([(-1) ** k * f(mpmath.mpf(k)) for k in range(120)])[20:]
        while len(sums) > 1:
            sums = (sums[1:] + sums[:-1]) / 2
        return float(sums[0])


def exact_recurrence(n: int) -> tuple[Array, Array]:
    """Recurrence coefficients of sinh/cosh^2 from its exact moments, by Chebyshev's algorithm.

    The moments are 1 and 2 k! beta(k), with Dirichlet's beta function. The algorithm loses
    about a digit a step, which the working precision allows for.
    """
    with mpmath.workdps(30 + 2 * n):
        moments = [mpmath.mpf(1), mpmath.pi / 2] + [
            2 * mpmath.factorial(k) * mpmath.dirichlet(k, [0, 1, 0, -1]) for k in range(2, 2 * n)
        ]
        # row[j] is the integral of t^(k + j) times the monic polynomial of degree k.
        previous, row = [0] * (2 * n + 2), moments
        alpha, beta = [row[1] / row[0]], [row[0]]
        for _ in range(n - 1):
            following = [
                row[j + 2] - alpha[-1] * row[j + 1] - beta[-1] * previous[j + 2]
                for j in range(len(row) - 2)
            ]
            previous, row = row, following
            alpha.append(row[1] / row[0] - previous[1] / previous[0])
            beta.append(row[0] / previous[0])
        return np.array(alpha, float), np.array(beta, float)
