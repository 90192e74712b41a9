"""What `altsum` tells its user."""

from typing import Any

from .._result import Declined, Status, brief

CONVERGED = "The series converged."
MORE_DIGITS = "Pass dps to work with more digits, or accept this error through rtol or atol."
OVERFLOW = "If that is an overflow, rewrite f with logarithms (gammaln) or pass dps."
SIGNED_NOTE = (
    " Note that f(k) itself alternates in sign. altsum supplies the factor (-1)^k, so if f has "
    "that factor too, remove it."
)
SIGNED = (
    "f(k) itself alternates in sign, so the terms (-1)^k f(k) do not alternate, and their sum did "
    "not converge. Unlike mpmath and PARI, altsum supplies the factor (-1)^k: pass f without it."
)


def horizon_note(k: int) -> str:
    return f" The terms could be checked only up to about k = {k:.3g}."


def nonfinite(k: int, overflow: bool = False) -> Declined:
    advice = OVERFLOW if overflow else "Check the formula and the start."
    return Declined(Status.NONFINITE, f"The term at k = {k} is not finite. {advice}")


def cut_off(k: int) -> Declined:
    return Declined(
        Status.NONFINITE,
        f"The terms drop abruptly to zero after k = {k}, as they do when a denominator overflows. "
        "If so, rewrite f with logarithms or pass dps. For a finite sum use direct_summation.",
    )


def divergent(k: int, term: Any, overflowed: bool, tiny: bool) -> str:
    seen = f"The terms do not tend to zero: |f(k)| is about {brief(term)} at k = {k:.3g}"
    if overflowed:
        return f"{seen}, and then f is not finite. If they only peak later than that, pass dps."
    return f"{seen}. The series diverges{', unless that is rounding noise in f' if tiny else ''}."


def no_convergence(n: int, limit: int, estimate: Any, error: Any) -> str:
    best = (
        f" The best estimate is {brief(estimate, 12)} +- {brief(error)}."
        if error < abs(estimate)
        else ""
    )
    if n < limit:
        return (
            f"No convergence in {n:,} terms. They are erratic and f is slow, so the limit of "
            f"{limit:,} terms was not used up.{best} Pass max_terms to go on, or loosen rtol."
        )
    return (
        f"No convergence within the limit of {limit:,} terms. f may be irregular, differ between "
        f"even and odd k, or oscillate nearly in step with (-1)^k.{best} Raise max_terms, or "
        "loosen rtol."
    )


def feature(limit: int, low: int, high: int, needed: float) -> str:
    return (
        f"No convergence within the limit of {limit:,} terms. Between k = {low:.3g} and {high:.3g} "
        f"the terms have a pole, peak, jump or resonance that adds to the sum. Getting past it "
        f"takes at least max_terms = {needed:.0f}."
    )


def rounding(value: Any, error: Any, mass: Any, noisy: bool, advice: str) -> str:
    if noisy:
        cause = "Cancellation inside f makes the terms noisy"
    elif mass > 1e3 * abs(value):
        cause = f"Cancellation ate the digits: the sizes of the terms add up to {brief(mass)}"
    else:
        cause = "The tolerance is below the rounding error"
    return f"{cause}. The best estimate is {brief(value, 12)} +- {brief(error)}. {advice}"
