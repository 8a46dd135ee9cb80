"""Prints columns and vectors as terms, for the steps of an explanation."""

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
    """Steps must be printed in the order of the trace, since later ones use earlier ones' names."""

    def __init__(self, columns: Columns, signature: Signature) -> None:
        self.columns = columns
        self.terms: dict[int, Term] = {}  # The terms for columns that the search added.
        self.cases: dict[Vector, str] = {}  # The text of the case that assumed each row.
        self._signature = signature
        self._fresh = map(Var, fresh_names("W", signature.entries))

    def term(self, column: int) -> Term:
        columns = self.columns
        if column not in self.terms and column in columns.origins:
            self.terms[column] = columns.origins[column].term(column, self.term, self._fresh)
        return self.terms.get(column) or columns.nodes[columns.position(column)]

    def name(self, column: int) -> Term:
        """Returns a fresh name for an added variable, and the same name from then on."""
        return self.terms.get(column) or self.terms.setdefault(column, next(self._fresh))

    def text(self, term: Term) -> str:
        return brief(term, signature=self._signature)

    def column(self, column: int) -> str:
        return self.text(self.term(column))

    def equation(self, pair: Pair) -> str:
        return " = ".join(map(self.column, pair))

    def case(self, first: Vector, second: Vector) -> str:
        """Prints the case that two vectors are equal, and remembers it for a later `Clash`."""
        self.cases[first ^ second] = text = f"{self.sum(first)} = {self.sum(second)}"
        return text

    def sum(self, row: Iterable[int]) -> str:
        return self.text(xor(*map(self.term, sorted(row))))
