"""Unification modulo inv and C, the equations by which the factors of a power commute.

Under C alone nothing cancels: equal terms have the same size and the same variables. So the occurs
check holds as it does in E_std, and only an equation between two powers needs a new rule.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from xorunify.combination.standard import STD
from xorunify_normalize.limits import MAX_FACTORS, Tick, require_few_factors
from xorunify_normalize.terms.names import EXP, ROOT
from xorunify_normalize.terms.term import App, Equation, Term, Var, name_of
from xorunify_normalize.theory.theory import Theory, law_of

# `exp` or `root`, and its second argument.
Factor: TypeAlias = tuple[str, Term]
# A power as its base and a multiset of factors, in which the copies of each are numbered from 0.
_Flat: TypeAlias = tuple[Term, frozenset[tuple[str, Term, int]]]
# The equations between paired factors, and the factors left over on each side.
_Pairing: TypeAlias = tuple[list[Equation], list[Factor], list[Factor]]


class Powers:
    """Interns powers modulo C: the first one seen represents all with its base and factors."""

    def __init__(self) -> None:
        self._first: dict[_Flat, App] = {}
        self._flat: dict[Term, _Flat] = {}
        self._factors = 0

    def representative(self, power: App) -> App | None:
        """Returns None if the last factor cancels. Inner powers must be representatives already."""
        inner, factor = power.args
        base, factors = self._flat.get(inner, (inner, frozenset()))
        if (ROOT if power.symbol == EXP else EXP, factor, 0) in factors:
            return None
        copy = 0
        while (power.symbol, factor, copy) in factors:
            copy += 1
        self._factors += len(factors) + 1
        require_few_factors(self._factors, MAX_FACTORS)
        self._flat[power] = flat = base, factors | {(power.symbol, factor, copy)}
        return self._first.setdefault(flat, power)


def _base_and_factors(term: Term, theory: Theory) -> tuple[Term, Counter[Factor]]:
    factors: list[Factor] = []
    while law_of(term, theory) == "power":
        factors.append((name_of(term), term.args[1]))
        term = term.args[0]
    return term, Counter(reversed(factors))


def cases(
    left: Term, right: Term, theory: Theory, fresh: Iterator[Var], tick: Tick
) -> Iterator[list[Equation]]:
    """Yields the ways to solve s^M = t^N. Each factor is paired, or is in the other side's base.

    A case either removes a variable or holds smaller terms, so unification ends.
    """
    (s, m), (t, n) = _base_and_factors(left, theory), _base_and_factors(right, theory)
    # A base is open, and can absorb factors, if it is x or inv(x) and the other base has another x.
    x, y = STD.collapses_with(s), STD.collapses_with(t)
    s_open, t_open = x not in (None, y), y not in (None, x)
    unshared = list((m - n).elements()), list((n - m).elements())
    for pairs, m_rest, n_rest in _pairings(*unshared, s_open, t_open, theory, tick):
        if m_rest and n_rest:
            common = next(fresh)
            yield [(s, _power(common, n_rest)), (t, _power(common, m_rest)), *pairs]
        else:
            yield [(_power(s, m_rest), _power(t, n_rest)), *pairs]


def _power(base: Term, factors: Iterable[Factor]) -> Term:
    for symbol, factor in factors:
        base = App(symbol, base, factor)
    return base


def _pairings(
    m: list[Factor], n: list[Factor], s_open: bool, t_open: bool, theory: Theory, tick: Tick
) -> Iterator[_Pairing]:
    """Yields the pairings. Factors of m may stay unpaired if t is open, and of n if s is."""
    stack: list[_Pairing] = [([], [], n)]
    while stack:
        tick()
        pairs, m_rest, n_rest = pairing = stack.pop()
        undecided = m[len(pairs) + len(m_rest) :]
        if len(undecided) > len(n_rest) and not t_open:
            continue
        if len(n_rest) > len(undecided) and not s_open:
            continue
        if not undecided:
            yield pairing
            continue
        symbol, factor = undecided[0]
        for other in reversed(dict.fromkeys(n_rest)):
            if other[0] == symbol and not _clash(factor, other[1], theory):
                i = n_rest.index(other)
                stack.append(([*pairs, (factor, other[1])], m_rest, n_rest[:i] + n_rest[i + 1 :]))
        if t_open:
            stack.append((pairs, [*m_rest, undecided[0]], n_rest))


def _clash(s: Term, t: Term, theory: Theory) -> bool:
    return name_of(s) != name_of(t) and law_of(s, theory) == "free" == law_of(t, theory)
