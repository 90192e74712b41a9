"""Read a formula as people type it, and refuse what could be read in two ways."""

import difflib
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from .names import ALIASES, CONSTANTS, FUNCTIONS, VARIABLES, canonical
from .tree import OPERATORS, FormulaError, Node

MAX_LENGTH = 1000
MAX_DEPTH = 60

_GRAMMAR = r"""
?sum: product | sum "+" product -> add | sum "-" product -> sub
?product: signed | product "*" signed -> mul | product "/" signed -> div
?signed: adjacent | "-" signed -> neg | "+" signed
?adjacent: power | adjacent power -> implicit
?power: postfix | postfix _TO exponent -> pow
?exponent: power | "-" exponent -> neg | "+" exponent
?postfix: atom | postfix "!" -> factorial | postfix "!!" -> factorial2 | postfix RAISED -> raised
?atom: leaf | "(" sum ")" -> group | "[" sum "]" -> group | "{" sum "}" -> group
     | FUNCTION [_TO NUMBER | RAISED] arguments -> call
     | FUNCTION [_TO NUMBER | RAISED] leaf -> bare
?leaf: NUMBER -> number | NAME -> name
arguments: "(" _list ")" | "[" _list "]" | "{" _list "}"
_list: sum ("," sum)*

_TO: "^" | "**"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
RAISED: /[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵏⁿʲˣ]+/
FUNCTION.2: /(?i:%s)(?![A-Za-z_])|[√Γζψ]/
NAME: /[A-Za-z_]+|[πγ]/
%%ignore /\s+/
"""
_PASTED = str.maketrans("−–—×·⋅∗÷∕", "---****//")
_HINTS = {
    ",": "A comma only separates arguments. Write decimals with a point, as in 0.5.",
    "|": "Write abs(...).",
    "\\": "Write plain text, not LaTeX.",
    "=": "Give the term alone, and its first index as the start.",
    ".": "Write functions without a prefix: sqrt, not np.sqrt.",
}


@cache
def _parser() -> Lark:
    names = [name for name in (*FUNCTIONS, *ALIASES) if name.isascii()]
    grammar = _GRAMMAR % "|".join(sorted(names, key=len, reverse=True))
    return Lark(grammar, start="sum", parser="lalr", lexer="basic", propagate_positions=True)


def parse(text: str) -> Node:
    """The tree of a formula in at most one variable. Raises FormulaError."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"a formula may have at most {MAX_LENGTH:,} characters.", MAX_LENGTH)
    tree = _node(_syntax(text), 0)
    variables = [node for node in tree.walk() if node.op == "variable"]
    for node in variables:
        if node.text != (first := variables[0].text):
            hint = " The imaginary unit is i." if "j" in (first, node.text) else ""
            raise FormulaError(
                f"there are two variables, {first} and {node.text}. Put a number in the place of "
                f"one of them.{hint}",
                node.position,
            )
    for node in () if variables else tree.walk():
        if node.text == "i":
            raise FormulaError("i is the imaginary unit. Sum over k, n, j or x.", node.position)
    return tree


def _syntax(text: str) -> Tree[Token]:
    text = text.translate(_PASTED)
    try:
        return _parser().parse(text)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedCharacters) or error.token.type != "$END":
            position = error.pos_in_stream or 0
            found = text[position]
            raise FormulaError(
                f"unexpected {found!r}. {_HINTS.get(found, '')}".strip(), position
            ) from None
        unclosed = sum(map(text.count, "([{")) > sum(map(text.count, ")]}"))
        cause = "a bracket is not closed." if unclosed else "the formula is incomplete."
        raise FormulaError(cause, len(text)) from None


def _node(tree: Any, depth: int) -> Node:
    kind, parts, position = str(tree.data), tree.children, tree.meta.start_pos
    if depth > MAX_DEPTH:
        raise FormulaError(f"operations may be nested at most {MAX_DEPTH} deep.", position)
    if kind == "number":
        return Node("number", text=str(parts[0]), position=position)
    if kind == "name":
        return _name(str(parts[0]), position)
    if kind in ("call", "bare"):
        return _call(tree, depth)

    args = [_node(part, depth + 1) for part in parts if isinstance(part, Tree)]
    _require_one_reading(kind, parts)
    if kind == "group":
        return args[0]
    if kind == "raised":
        kind, args = "pow", [*args, _exponent(parts[1], depth)]
    assert kind in (*OPERATORS, "implicit", "neg", "factorial", "factorial2")
    return Node("mul" if kind == "implicit" else kind, tuple(args), position=position)


def _name(word: str, position: int) -> Node:
    if word in VARIABLES:
        return Node("variable", text=word, position=position)
    if canonical(word) in CONSTANTS:
        return Node("constant", text=canonical(word), position=position)
    if match := re.fullmatch("(pi|i)([knjx])|([knjx])(pi|i)", word):
        factors = tuple(_name(part, position) for part in match.groups() if part)
        return Node("mul", factors, position=position)
    close = difflib.get_close_matches(word.lower(), [*FUNCTIONS, *ALIASES, *CONSTANTS], 1)
    hint = f"Did you mean {close[0]}?" if close else "The variable is k, n, j or x."
    raise FormulaError(f"unknown name {word!r}. {hint}", position)


def _exponent(token: Token, depth: int) -> Node:
    """A power written as ^2 after a function's name, or in superscript."""
    position = token.start_pos or 0
    try:
        node = _node(_syntax(unicodedata.normalize("NFKC", token)), depth + 1)
    except FormulaError:
        raise FormulaError("this superscript cannot be read. Write ^(...).", position) from None
    return _moved(node, position)


def _moved(node: Node, position: int) -> Node:
    return Node(node.op, tuple(_moved(arg, position) for arg in node.args), node.text, position)


def _call(tree: Any, depth: int) -> Node:
    word, power, given = tree.children
    name, position = canonical(str(word)), word.start_pos
    given = [given] if tree.data == "bare" else given.children
    wanted = len(FUNCTIONS[name].limits)
    if len(given) != wanted:
        hint = " " + _HINTS[","] if len(given) > wanted else ""
        count = "1 argument" if wanted == 1 else f"{wanted} arguments"
        raise FormulaError(f"{word} takes {count}, not {len(given)}.{hint}", position)
    call = Node(name, tuple(_node(arg, depth + 1) for arg in given), position=position)
    if power is None:
        return call
    exponent = _exponent(power, depth)
    if exponent.op != "number":
        raise FormulaError(f"this is ambiguous: a power of {word}, or its inverse?", position)
    return Node("pow", (call, exponent), position=position)


def _edge(tree: Any, side: int) -> Iterator[Any]:
    """The subtrees that begin (side 0) or end (side -1) where `tree` does, outermost first."""
    yield tree
    opens = ("pow", "implicit", "neg") if side else ("pow", "factorial", "factorial2", "raised")
    if tree.data in opens:
        yield from _edge(tree.children[side], side)


def _require_one_reading(kind: str, parts: list[Any]) -> None:
    def ambiguous(at: int, readings: str) -> FormulaError:
        return FormulaError(f"this is ambiguous. {readings}", at)

    left, right = parts[0], parts[-1]
    without_brackets = "Put the function's argument in brackets."
    if kind in ("pow", "raised", "factorial", "factorial2") and left.data == "bare":
        raise ambiguous(left.meta.end_pos, without_brackets)
    if kind == "div":
        while right.data == "neg":
            right = right.children[0]
        if right.data == "implicit":
            raise ambiguous(right.meta.start_pos, "For a/bc, write a/(b*c) or (a/b)*c.")
    if kind == "implicit":
        before, after = list(_edge(left, -1)), list(_edge(right, 0))
        last, first, at = before[-1].data, after[-1].data, right.meta.start_pos
        touching, raised = left.meta.end_pos == at, any(tree.data == "pow" for tree in before)
        if last == "bare" and first not in ("bare", "call"):
            raise ambiguous(at, without_brackets)
        if touching and raised and last in ("number", "name") and first in ("number", "name"):
            raise ambiguous(at, "For a^bc, write a^(b*c) or a^b*c.")
        if first == "number" and (
            (last == "number" and not raised) or (last == "name" and touching and len(after) == 1)
        ):
            raise ambiguous(at, "An operator is missing before this number.")
