"""The tree of a formula."""

from collections.abc import Iterator
from dataclasses import dataclass, field


class FormulaError(ValueError):
    """A formula cannot be read. `position` counts characters from 0."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(f"at position {position + 1}: {cause}")
        self.position = position


# The symbol and precedence of each binary operator.
OPERATORS = {
    "add": (" + ", 1),
    "sub": (" - ", 1),
    "mul": ("*", 2),
    "div": ("/", 2),
    "pow": ("^", 4),
}
_POSTFIX = {"factorial": "!", "factorial2": "!!"}
_ATOM = 6


@dataclass(frozen=True)
class Node:
    """`op` is "neg", an operator, a function or, with `text`, number, constant or variable."""

    op: str
    args: tuple["Node", ...] = ()
    text: str = ""
    position: int = field(default=0, compare=False)

    def walk(self) -> Iterator["Node"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    @property
    def varies(self) -> bool:
        return any(node.op == "variable" for node in self.walk())

    def __str__(self) -> str:
        return self._written(0)

    def _written(self, needed: int) -> str:
        """The text, in brackets if it binds less tightly than `needed`."""
        first, last = (self.args[0], self.args[-1]) if self.args else (self, self)
        if self.op == "pow":
            text, rank = f"{first._written(_ATOM)}^{last._written(_ATOM)}", 4
        elif self.op in OPERATORS:
            symbol, rank = OPERATORS[self.op]
            text = (
                first._written(rank) + symbol + last._written(4 if last.op == "neg" else rank + 1)
            )
        elif self.op == "neg":
            text, rank = "-" + first._written(5), 2
        elif self.op in _POSTFIX:
            text, rank = first._written(_ATOM) + _POSTFIX[self.op], 5
        else:
            text, rank = self.text or f"{self.op}({', '.join(map(str, self.args))})", _ATOM
        return text if rank >= needed else f"({text})"


ONE = Node("number", text="1")
MINUS_ONE = Node("neg", (ONE,))
