"""Unification in E_ACUN, by Gaussian elimination over GF(2)."""

from collections.abc import Sequence

from xorunify.combination.theory import Bindings, Restriction
from xorunify_normalize.limits import Tick
from xorunify_normalize.names import XOR
from xorunify_normalize.terms import Equation, Term, Var, subterms, xor


class Acun:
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
        nodes = subterms(side for equation in equations for side in equation)
        columns = _lowest_first([term for term in nodes if isinstance(term, Var)], restriction)
        vector: dict[Term, int] = {variable: 1 << i for i, variable in enumerate(columns)}
        for term in nodes:
            if term not in vector:
                vector[term] = 0
                for summand in term.args:
                    vector[term] ^= vector[summand]

        echelon: dict[int, int] = {}
        for left, right in equations:
            tick()
            row = vector[left] ^ vector[right]
            while row and (pivot := row.bit_length() - 1) in echelon:
                row ^= echelon[pivot]
            if row:
                if columns[pivot] in restriction.constants:
                    return []
                echelon[pivot] = row
        return [_back_substitute(echelon, columns, tick)]


def _lowest_first(variables: list[Var], restriction: Restriction) -> list[Var]:
    """What the ordering leaves out is least restricted: constants lowest, variables highest."""
    rank = restriction.rank

    def position(variable: Var) -> int:
        return rank.get(variable, -1 if variable in restriction.constants else len(rank))

    # Among equals, the variable that is written first comes out highest, and is solved for.
    return sorted(variables, key=position, reverse=True)[::-1]


def _back_substitute(echelon: dict[int, int], columns: list[Var], tick: Tick) -> Bindings:
    values: dict[int, int] = {}
    for pivot in sorted(echelon):
        tick()
        values[pivot] = 0
        for column in _members(echelon[pivot] ^ 1 << pivot):
            values[pivot] ^= values.get(column, 1 << column)
    return {
        columns[pivot]: xor(*(columns[column] for column in _members(value)))
        for pivot, value in values.items()
    }


def _members(vector: int) -> list[int]:
    members: list[int] = []
    while vector:
        members.append(vector.bit_length() - 1)
        vector ^= 1 << members[-1]
    return members
