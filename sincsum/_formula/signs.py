"""Find the factor (-1)^k in a term, so that the rest is smooth for real and complex k."""

from mpmath import mp

from .evaluate import Evaluator, over_pi
from .parse import MAX_LENGTH
from .tree import MINUS_ONE, ONE, Node


def split_sign(term: Node) -> tuple[int, Node]:
    """p and the rest, such that term = (-1)^(p k) * rest at every whole k."""
    if term.op in ("neg", "mul", "div"):
        powers, args = zip(*map(split_sign, term.args), strict=True)
        return sum(powers) % 2, Node(term.op, args)
    if term.op == "cos" and (turns := over_pi(term.args[0])):
        return _alternation(turns, ONE) or (0, term)
    if term.op == "pow" and not term.args[0].varies:
        base, exponent = term.args
        value = Evaluator(base)(0)
        if value.imag == 0 and value.real < 0:
            size = ONE if base == MINUS_ONE else Node("pow", (Node("neg", (base,)), exponent))
            return _alternation(exponent, size) or (0, term)
    return 0, term


def _alternation(exponent: Node, rest: Node) -> tuple[int, Node] | None:
    """Split (-1)^exponent * rest, if the exponent is a k + b for whole a and b."""
    if _degree(exponent) > 1:
        return None
    with mp.workdps(2 * MAX_LENGTH):  # so that whole numbers are exact
        first, second = map(int, map(Evaluator(exponent), (0, 1)))
    return (second - first) % 2, Node("neg", (rest,)) if first % 2 else rest


def _degree(node: Node) -> float:
    """The degree of a polynomial that is written with whole numbers, or else inf."""
    degrees = [_degree(arg) for arg in node.args]
    if node.op in ("add", "sub", "neg"):
        return max(degrees)
    if node.op == "mul":
        return sum(degrees)
    return 1 if node.op == "variable" else 0 if node.text.isdigit() else mp.inf


def with_sign(term: Node, variable: str) -> Node:
    """What was probably meant by a term that does not alternate."""
    sign = Node("pow", (MINUS_ONE, Node("variable", text=variable)))
    first = term.args[0] if term.args else term
    if term.op in ("mul", "div"):
        return Node(term.op, (with_sign(first, variable), term.args[1]))
    if term.op == "neg" and first.op == "pow" and first.args[0].op == "number":  # -1^k
        return Node("pow", (Node("neg", first.args[:1]), first.args[1]))
    if term.op == "neg":
        return Node("neg", (with_sign(first, variable),))
    return sign if term == ONE else Node("mul", (sign, term))
