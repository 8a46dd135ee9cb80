"""Step 1, purification and splitting."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xorunify.combination.component import Component
from xorunify.model.problem import Problem, names
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.term import (
    App,
    Equation,
    Term,
    Var,
    sides_of,
    subterms,
    variables,
    with_args,
)


@dataclass(frozen=True)
class Purified:
    """Pure equations for each of two theories, and the variables that occur in both."""

    parts: Mapping[Component, Sequence[Equation]]
    shared: tuple[Var, ...]


def purify(problem: Problem, first: Component, second: Component, tick: Tick) -> Purified:
    """Replaces each alien subterm t by a new variable v, and adds v = t to the theory of t.

    Sorts belong to the first theory, so to the second a sorted variable is alien.
    """
    parts: dict[Component, list[Equation]] = {first: [], second: []}
    fresh = map(Var, fresh_names("V", names(problem)))
    pure: dict[Term, Term] = {}
    abstraction: dict[Term, Var] = {}

    def theory_of(term: Term) -> Component:
        return first if isinstance(term, Var) or first.owns(term.symbol) else second

    def seen_from(theory: Component, term: Term) -> Term:
        if isinstance(term, Var) and term.sort is None:
            return term
        if theory_of(term) is theory:
            return pure[term]
        if term not in abstraction:
            abstraction[term] = next(fresh)
            parts[theory_of(term)].append((abstraction[term], pure[term]))
        return abstraction[term]

    for term in subterms(sides_of(problem.equations)):
        tick()
        pure[term] = with_args(term, [seen_from(theory_of(term), arg) for arg in term.args])
    for left, right in problem.equations:
        theory = next((theory_of(side) for side in (left, right) if isinstance(side, App)), first)
        parts[theory].append((seen_from(theory, left), seen_from(theory, right)))

    in_first, in_second = (set(variables(sides_of(part))) for part in parts.values())
    candidates = (*problem.variables, *abstraction.values())
    return Purified(parts, tuple(v for v in candidates if v in in_first and v in in_second))
