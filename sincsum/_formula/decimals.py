"""A result as decimal text."""

import math
import re
from typing import Any

from mpmath import mp

from .._result import SumResult


def in_decimal(result: SumResult, digits: int) -> dict[str, str]:
    """`sum`, `error` and, for a complex sum, `imag`: at most `digits` digits, and only right ones.

    The error includes the rounding to those digits.
    """
    if not result.success:
        return {"sum": "nan", "error": "nan"}
    value, error = mp.convert(result.sum), mp.convert(result.error)
    parts = {"sum": value.real} | ({"imag": value.imag} if value.imag else {})
    if not error:  # every term is zero
        return {"sum": "0", "error": "0"}
    with mp.workdps(digits + 350):  # decimal exponents can have 300 digits
        size = max(map(abs, parts.values()))
        place = _decade(2 * error) + 1  # of the last digit shown
        if size <= error:
            return {"sum": "0", "error": _rounded_up(abs(value) + error)}
        place = max(place, _decade(size) - digits + 1)
        error += 0.501 * math.sqrt(len(parts)) * mp.mpf(10) ** place
        counts = {name: _decade(x) - place + 1 if x else 0 for name, x in parts.items()}
        # A part that is shown as 0 may be nearly a whole unit.
        error += sum(abs(parts[name]) for name, count in counts.items() if count <= 0)
        shown = {name: _digits(parts[name], count) for name, count in counts.items()}
        return shown | {"error": _rounded_up(error)}


def _decade(x: Any) -> int:
    return int(mp.floor(mp.log10(abs(x))))


def _digits(x: Any, count: int) -> str:
    if count <= 0:
        return "0"
    text = mp.nstr(x, count, strip_zeros=False, min_fixed=-5, max_fixed=count)
    return re.sub(r"\.(?=e|$)", "", text)


def _rounded_up(error: Any) -> str:
    unit = mp.mpf(10) ** (_decade(error) - 1)
    return _digits(mp.ceil(error / unit) * unit, 2)
