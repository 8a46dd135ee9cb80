"""All matchers of patterns to targets: the unifiers, once the targets' variables are constants."""

from collections.abc import Collection, Iterable, Mapping

from xorunify.checking import matching
from xorunify.model.problem import Problem, names
from xorunify.solving import renaming
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.names import fresh_names
from xorunify_normalize.terms.substitution import Bindings, Substitution, substitute
from xorunify_normalize.terms.term import App, Term, Var, subterms, variables, with_args


class Matching:
    """A problem whose left sides are patterns, and whose right sides are targets.

    A pattern may share a variable X with a target. A matcher that leaves X unbound then gives it
    the target's X as its value. In `frozen`, no constant has a name that is in `avoid`.
    """

    def __init__(self, problem: Problem, avoid: Collection[str] = ()) -> None:
        self._patterns = [pattern for pattern, _ in problem.equations]
        self._targets = [target for _, target in problem.equations]
        self._used = names(problem).union(avoid)
        unused = fresh_names("c", self._used)
        self._constants = {x: App(next(unused), sort=x.sort) for x in variables(self._targets)}
        equations = zip(self._patterns, substitute(self._constants, self._targets), strict=True)
        self.frozen = Problem(equations, problem.name, theory=problem.theory)
        self._shared = [x for x in self.frozen.variables if x in self._constants]

    def solve(self, budget: Budget) -> list[Substitution]:
        """A minimal complete set, whose members are confirmed against the targets as they are."""
        theory, tick = self.frozen.theory, budget.tick
        found = start(self.frozen, budget, avoid=self._used).solve(minimize=True, verify=False)
        budget.phase, claims = "verifying", []
        for matcher in (matchers := renaming.normalize_all([*map(self.thaw, found)], theory, tick)):
            claims += matching.claims_of(matcher, self._patterns, self._targets, theory, tick)
        matching.confirm_claims(claims, theory, tick)
        return matchers

    def freeze(self, matcher: Mapping[Var, Term]) -> Bindings:
        """The bindings that solve `frozen` iff these are a matcher."""
        stated = {**{x: x for x in self._shared}, **matcher}
        return dict(zip(stated, substitute(self._constants, stated.values()), strict=True))

    def thaw(self, unifier: Mapping[Var, Term]) -> Substitution:
        """The inverse of `freeze`. A shared variable that may take any value gets a new name."""
        own = self.frozen.variables
        values = [unifier.get(x, x) for x in own]
        free = variables(values)
        unused = fresh_names("V", self._used.union(x.name for x in free))
        apart = {x: Var(next(unused), x.sort) for x in free if x in self._shared}
        return Substitution(dict(zip(own, self.thawed(substitute(apart, values)), strict=True)))

    def thawed(self, terms: Iterable[Term]) -> list[Term]:
        """The terms with the targets' variables back in the place of their constants."""
        image: dict[Term, Term] = {constant: x for x, constant in self._constants.items()}
        for term in subterms(terms := list(terms)):
            if term not in image:
                image[term] = with_args(term, [image[arg] for arg in term.args])
        return [image[term] for term in terms]
