"""Columns in the terms of the problem, for steps to word themselves with."""

from collections.abc import Iterable

from xorunify.guided.columns import Columns, Pair, Vector
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.signature import Signature
from xorunify_normalize.terms.term import Term, Var, xor

MOST_LISTED = 6


def listed(items: Iterable[str], count: int, separator: str) -> str:
    shown = [item for item, _ in zip(items, range(MOST_LISTED), strict=False)]
    return separator.join(shown + ["..."] * (count > MOST_LISTED))


class Printer:
    """Word the steps of a trace in their order: later ones use the names of earlier ones."""

    def __init__(self, columns: Columns, signature: Signature) -> None:
        self.columns = columns
        self.terms: dict[int, Term] = {}  # Of the columns that the problem does not have.
        self.cases: dict[Vector, str] = {}  # How a case that assumed this row was worded.
        self._signature = signature
        self._fresh = map(Var, fresh_names("W", signature.entries))

    def term(self, column: int) -> Term:
        columns = self.columns
        if column not in self.terms and column in columns.origins:
            self.terms[column] = columns.origins[column].term(column, self.term, self._fresh)
        return self.terms.get(column) or columns.nodes[columns.position(column)]

    def name(self, column: int) -> Term:
        """For a variable that stands for no term of the problem."""
        return self.terms.get(column) or self.terms.setdefault(column, next(self._fresh))

    def text(self, term: Term) -> str:
        return brief(term, signature=self._signature)

    def column(self, column: int) -> str:
        return self.text(self.term(column))

    def equation(self, pair: Pair) -> str:
        return " = ".join(map(self.column, pair))

    def case(self, first: Vector, second: Vector) -> str:
        """For one that makes the two equal."""
        self.cases[first ^ second] = text = f"{self.sum(first)} = {self.sum(second)}"
        return text

    def sum(self, row: Iterable[int]) -> str:
        return self.text(xor(*map(self.term, sorted(row))))
