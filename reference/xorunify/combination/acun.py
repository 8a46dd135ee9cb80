"""Unification in E_ACUN, by Gaussian elimination over GF(2)."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from xorunify.combination.component import Restriction
from xorunify_normalize.limits import Tick, require_few_summands
from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.sums import inner_sums, spliced
from xorunify_normalize.terms.term import Equation, Term, Var, sides_of, subterms, xor

# The columns that have coefficient 1.
Row: TypeAlias = set[int]


class _Acun:
    name = "ACUN"

    def owns(self, symbol: str) -> bool:
        return symbol == XOR

    def unifiers(
        self, equations: Sequence[Equation], restriction: Restriction, tick: Tick
    ) -> list[Bindings]:
        """Solves each row for its highest column, which then depends on lower ones only.

        If that column is a constant, no variable in the row may hold it, so it cannot cancel.
        Otherwise the result solves the rows with no condition on the other columns: it is an mgu
        of the problem without the restriction too (Lemma 1).
        """
        sides = sides_of(equations)
        nodes = subterms(sides)
        columns = _lowest_first([term for term in nodes if isinstance(term, Var)], restriction)
        vector: dict[Term, Row] = {variable: {i} for i, variable in enumerate(columns)}
        inner = inner_sums(sides, nodes)
        summands = 0
        for term in nodes:
            if term not in vector and term not in inner:
                tick()
                vector[term] = _add(vector[summand] for summand in spliced(term, inner))
                require_few_summands(summands := summands + len(vector[term]))

        echelon: dict[int, Row] = {}
        for left, right in equations:
            row = vector[left] ^ vector[right]
            while row and (pivot := max(row)) in echelon:
                tick()
                row ^= echelon[pivot]
            if row:
                if columns[pivot] in restriction.constants:
                    return []
                echelon[pivot] = row
        return [_back_substitute(echelon, columns, tick)]


ACUN = _Acun()


def _lowest_first(variables: list[Var], restriction: Restriction) -> list[Var]:
    """Sorts the columns by the ordering. Unranked constants go first, and variables last."""
    rank = restriction.rank

    def position(variable: Var) -> int:
        return rank.get(variable, -1 if variable in restriction.constants else len(rank))

    # Among equals, the variable that is written first comes out highest, and is solved for.
    return sorted(variables, key=position, reverse=True)[::-1]


def _back_substitute(echelon: dict[int, Row], columns: list[Var], tick: Tick) -> Bindings:
    values: dict[int, Row] = {}
    summands = 0
    for pivot in sorted(echelon):
        tick()
        values[pivot] = _add(values.get(c, {c}) for c in echelon[pivot] if c != pivot)
        require_few_summands(summands := summands + len(values[pivot]))
    return {columns[p]: xor(*(columns[c] for c in sorted(row))) for p, row in values.items()}


def _add(rows: Iterable[Row]) -> Row:
    total: Row = set()
    for row in rows:
        total ^= row
    return total
