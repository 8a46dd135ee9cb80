"""The variants of f(X1, ..., Xn) for a symbol f beyond the class, which narrowing finds once.

If each symbol has finitely many, so has each term. If they go on growing, no answer can be given.
"""

from typing import TypeAlias

from xorunify.rewriting import narrowing
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Tick
from xorunify_normalize.modulo.nodes import Algebra, Row, variables
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.translation import write_anew
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import Term
from xorunify_normalize.theory.sort_order import Sort
from xorunify_normalize.theory.theory import Theory, once_per_theory

MAX_ROUNDS, MAX_STEPS = 25, 3_000_000
_SHOWN = 4
_Key: TypeAlias = tuple[str, tuple[Sort, ...]]


class Growing(LimitError):
    """`rows` has a variant from each of the first rounds, after the term itself."""

    def __init__(self, cause: str, rows: list[list[Term]]) -> None:
        super().__init__(cause)
        self.rows = rows


@once_per_theory
def _tables(theory: Theory) -> dict[_Key, list[Row] | Growing]:
    return {}


def variants_of(theory: Theory, symbol: str, sorts: tuple[Sort, ...], tick: Tick) -> list[Row]:
    """Rows of another algebra, each with the arguments, which have these sorts, and the result."""
    tables = _tables(theory)
    if (symbol, sorts) not in tables:
        tables[symbol, sorts] = _Search(theory, tick).run(symbol, sorts)
    if isinstance(found := tables[symbol, sorts], Growing):
        raise found.with_traceback(None)
    return found


class _GivingUp(Exception):
    """Our own limits hold for the theory. The caller's timeout must not be kept with that."""


class _Search:
    def __init__(self, theory: Theory, tick: Tick) -> None:
        self._outer, self._steps = tick, 0
        self._algebra = Algebra(theory, self._tick)
        self._rounds: list[Row] = []  # A variant that each round found.

    def _tick(self) -> None:
        self._outer()
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise _GivingUp

    def run(self, symbol: str, sorts: tuple[Sort, ...]) -> list[Row] | Growing:
        algebra, kept = self._algebra, list[Row]()
        own = tuple([algebra.variable(number, sort) for number, sort in enumerate(sorts)])
        try:
            for _, found in narrowing.rounds(
                Presentation(algebra), own, (algebra.apply(symbol, own),)
            ):
                earlier, kept = set(kept), found
                self._rounds += [row for row in found if row not in earlier][:1]
                if len(self._rounds) > MAX_ROUNDS:
                    raise _GivingUp
        except (_GivingUp, LimitError) as error:
            self._outer()
            if isinstance(error, LimitError) and len(self._rounds) < _SHOWN:
                raise
            self._steps = 0
            return self._growing(symbol, len(kept))
        return kept

    def _growing(self, symbol: str, count: int) -> Growing:
        rows = [write_anew(self._algebra, row) for row in self._rounds[:_SHOWN] if variables(row)]
        shown = ", ".join(brief(row[-1]) for row in rows)
        return Growing(
            f"the variants of {symbol} keep growing: {shown}, and so on. There are {count:,} after "
            f"{len(self._rounds) - 1} rounds of narrowing, and there may be infinitely many",
            rows,
        )
