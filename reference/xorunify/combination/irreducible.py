"""Unification under the constraint that all terms stay irreducible, so that no rule applies."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from xorunify.combination.commutation import Powers, cases
from xorunify.combination.standard import decompose, is_inverse
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import INV
from xorunify_normalize.terms.substitution import Bindings, unfold
from xorunify_normalize.terms.term import (
    App,
    Equation,
    Term,
    Var,
    equations_of,
    inv,
    sides_of,
    subterms,
)
from xorunify_normalize.theory.theory import Theory, has_powers, law_of, rules_by_symbol

# A choice point: the untried cases of one equation, the other equations, and the values so far.
_Choice: TypeAlias = tuple[Iterator[Sequence[Equation]], list[Equation], Sequence[Term]]


class Irreducible:
    """Solves modulo inv and commutation, and drops each unifier that makes a term reducible."""

    def __init__(self, theory: Theory, fresh: Iterator[Var], tick: Tick) -> None:
        self._theory = theory
        self._rules = rules_by_symbol(theory)
        self._powers = has_powers(theory)
        self._fresh = fresh
        self._tick = tick

    def solutions(
        self, equations: Sequence[Equation], values: Sequence[Term]
    ) -> Iterator[list[Term]]:
        """Yields `values` under each unifier of a complete set. Equal terms are one object."""
        stack: list[_Choice] = [(iter([equations]), [], values)]
        while stack:
            self._tick()
            remaining, waiting, before = stack[-1]
            if (case := next(remaining, None)) is None:
                stack.pop()
                continue
            mgu, between_powers = self._unify_outside_powers(case)
            if mgu is None:
                continue
            terms = self._instances(mgu, [*before, *sides_of(between_powers + waiting)])
            if terms is None:
                continue
            after = terms[: len(values)]
            if unsolved := [(s, t) for s, t in equations_of(terms[len(values) :]) if s is not t]:
                ways = cases(*unsolved[0], self._theory, self._fresh, self._tick)
                stack.append((ways, unsolved[1:], after))
            else:
                yield after

    def _unify_outside_powers(
        self, equations: Sequence[Equation]
    ) -> tuple[Bindings | None, list[Equation]]:
        between_powers: list[Equation] = []

        def set_aside(s: App, t: App) -> bool:
            if both := law_of(s, self._theory) == "power" == law_of(t, self._theory):
                between_powers.append((s, t))
            return both

        triangular = decompose(equations, frozenset(), self._tick, set_aside)
        return None if triangular is None else unfold(triangular), between_powers

    def _instances(self, mgu: Bindings, terms: list[Term]) -> list[Term] | None:
        """Applies the mgu to the terms. Returns None if a result or a binding is reducible."""
        image: dict[Term, Term] = {}
        powers = Powers()
        for term in subterms([*mgu.values(), *terms]):
            if isinstance(term, Var):
                image[term] = image[mgu[term]] if term in mgu else term
                continue
            args = tuple([image[arg] for arg in term.args])
            if term.symbol == INV and is_inverse(args[0]):
                (image[term],) = args[0].args
                continue
            image[term] = new = term if args == term.args else App(term.symbol, *args)
            if self._powers and law_of(new, self._theory) == "power":
                self._tick()
                if (representative := powers.representative(new)) is None:
                    return None
                image[term] = representative
            elif any(_matches(rule.left, new) for rule in self._rules.get(term.symbol, ())):
                return None
        return [image[term] for term in terms]


def _matches(pattern: Term, term: Term) -> bool:
    """Whether a term without inv(inv(x)) is an instance of the pattern, modulo inv."""
    matched: dict[Term, Term] = {}
    pending = [(pattern, term)]
    while pending:
        pattern, term = pending.pop()
        if pattern in matched or isinstance(pattern, Var):
            if matched.setdefault(pattern, term) is not term:
                return False
            continue
        matched[pattern] = term
        if pattern.symbol == INV:
            (inverse,) = term.args if is_inverse(term) else (inv(term),)
            pending.append((pattern.args[0], inverse))
        elif isinstance(term, App) and _head(pattern) == _head(term):
            pending.extend(zip(pattern.args, term.args, strict=True))
        else:
            return False
    return True


def _head(term: App) -> tuple[str, int, str | None]:
    return term.symbol, len(term.args), term.sort
