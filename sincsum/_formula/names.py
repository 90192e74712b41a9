"""Everything a formula may name. Constants and functions can be in any letter case."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mpmath import mp

VARIABLES = ("k", "n", "j", "x")
CONSTANTS = {"pi": mp.pi, "e": mp.e, "i": mp.j, "eulergamma": mp.euler, "catalan": mp.catalan}

LARGEST = 1e300  # exponent or argument; mpmath would need as many digits as the number has
LARGEST_ORDER = 1e4
LARGEST_DECADE = 10**9  # of a constant


class Builtin(NamedTuple):
    function: Callable[..., Any]
    limits: tuple[float, ...] = (LARGEST,)  # on the size of each argument


def _slow_off_axis(function: Callable[[Any], Any]) -> Builtin:
    return Builtin(lambda s: function(s) if abs(s.imag) <= LARGEST_ORDER else mp.nan)


def _whole_order(function: Callable[..., Any]) -> Callable[..., Any]:
    """mpmath would truncate the order without a word."""
    return lambda m, x: function(m, x) if mp.isint(m) and m.real >= 0 else mp.nan


_PLAIN = """exp expm1 sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos sinc gamma
    loggamma digamma factorial harmonic fibonacci erf erfc erfi ei e1 si ci floor ceil"""
_ANY_SIZE = "sqrt cbrt ln log1p log10 atan acot asinh acosh atanh lambertw re im"
_UNLIMITED = (mp.inf,)

FUNCTIONS = {
    **{name: Builtin(getattr(mp, name)) for name in _PLAIN.split()},
    **{name: Builtin(getattr(mp, name), _UNLIMITED) for name in _ANY_SIZE.split()},
    **{
        name: Builtin(getattr(mp, name), (LARGEST_ORDER, LARGEST))
        for name in ("besselj", "bessely", "besseli", "besselk")
    },
    "abs": Builtin(abs, _UNLIMITED),
    "log2": Builtin(lambda x: mp.log(x, 2), _UNLIMITED),
    "factorial2": Builtin(mp.fac2),
    "zeta": _slow_off_axis(mp.zeta),
    "eta": _slow_off_axis(mp.altzeta),
    "polygamma": Builtin(_whole_order(mp.psi), (LARGEST_ORDER, LARGEST)),
    "binomial": Builtin(mp.binomial, (LARGEST, LARGEST)),
    "beta": Builtin(mp.beta, (LARGEST, LARGEST)),
    "pochhammer": Builtin(mp.rf, (LARGEST, LARGEST)),
}

ALIASES = {
    **{f"arc{name[1:]}": name for name in FUNCTIONS if name[0] == "a" and name != "abs"},
    "log": "ln",
    "√": "sqrt",
    "π": "pi",
    "Γ": "gamma",
    "γ": "eulergamma",
    "ζ": "zeta",
    "ψ": "digamma",
    "psi": "digamma",
    "gammaln": "loggamma",
    "lgamma": "loggamma",
    "harmonicnumber": "harmonic",
    "ceiling": "ceil",
    "binom": "binomial",
    "comb": "binomial",
}


def canonical(word: str) -> str:
    return ALIASES.get(word) or ALIASES.get(word.lower(), word.lower())
