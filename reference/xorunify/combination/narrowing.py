"""Narrows pure std equations to their variants: the solutions of each choice of redexes.

Under a solution in normal form, a subterm with normal arguments is normal as it stands, or becomes
so by one rule at its top. Exponentiation is two more such rules, matched modulo commutation.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xorunify.combination.irreducible import Irreducible
from xorunify.model.problem import Problem, names
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, ROOT, fresh_names
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import (
    App,
    Equation,
    Term,
    Var,
    exp,
    name_of,
    root,
    sides_of,
    subterms,
    variables,
    with_args,
)
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory, law_of, rules_by_symbol

_X, _Y = Var("X"), Var("Y")
_CANCELLATION = {EXP: Rule(exp(root(_X, _Y), _Y), _X), ROOT: Rule(root(exp(_X, _Y), _Y), _X)}


class Variant(NamedTuple):
    """`rules` has the rule, or None, chosen for each subterm whose symbol heads rewrite rules."""

    rules: tuple[Rule | None, ...]
    values: list[Term]


def rules_for(term: Term, theory: Theory) -> Sequence[Rule]:
    """The rules whose left side has the term's symbol on top."""
    match law_of(term, theory):
        case "power":
            return (_CANCELLATION[name_of(term)],)
        case "rules":
            rules = rules_by_symbol(theory)[name_of(term)]
            return [rule for rule in rules if len(rule.left.args) == len(term.args)]
        case None | "free" | "xor" | "inverse" | "ac" | "product" | "comm" | "wide":
            return ()


class Narrowing:
    """Its new variables are distinct, and avoid the names in the problem and its purification."""

    def __init__(self, problem: Problem, tick: Tick) -> None:
        self._theory = problem.theory
        self._fresh = map(Var, fresh_names("W", names(problem)))
        self._tick = tick
        self.solutions = Irreducible(problem.theory, self._fresh, tick).solutions

    def variants(self, equations: Sequence[Equation], terms: Sequence[Term]) -> Iterator[Variant]:
        """Yields the values of `terms` in each variant. Those with the same `rules` are adjacent.

        Under each solution in normal form, the terms are an instance of some variant's values,
        modulo inv and commutation alone.
        """
        skeleton, loose = self._abstract([*sides_of(equations), *terms])
        # The values of the terms, then for each loose subterm its own and those of its arguments.
        start = [skeleton[term] for term in terms]
        places = []
        for term in loose:
            places.append(slice(len(start), len(start) + 1 + len(term.args)))
            start += [skeleton[part] for part in (term, *term.args)]

        solved = self.solutions([(skeleton[s], skeleton[t]) for s, t in equations], start)
        stack: list[Iterator[Variant]] = [(Variant((), values) for values in solved)]
        while stack:
            if (variant := next(stack[-1], None)) is None:
                stack.pop()
            elif (decided := len(stack) - 1) == len(loose):
                yield Variant(variant.rules, variant.values[: len(terms)])
            else:
                value, *args = variant.values[places[decided]]
                stack.append(self._narrow(variant, loose[decided], value, args))

    def _abstract(self, terms: Sequence[Term]) -> tuple[dict[Term, Term], list[Term]]:
        """Replaces each subterm that a rule might rewrite by a new variable.

        Returns the skeleton of every subterm, and the replaced, *loose* subterms with the powers
        last.
        """
        skeleton: dict[Term, Term] = {}
        loose: list[Term] = []
        for term in subterms(terms):
            self._tick()
            if rules_for(term, self._theory):
                skeleton[term] = next(self._fresh)
                loose.append(term)
            else:
                skeleton[term] = with_args(term, [skeleton[arg] for arg in term.args])
        return skeleton, sorted(loose, key=lambda term: law_of(term, self._theory) == "power")

    def _narrow(
        self, variant: Variant, term: Term, value: Term, args: list[Term]
    ) -> Iterator[Variant]:
        """Branches: the term is irreducible, or its arguments unify with those of a left side."""
        is_recorded = law_of(term, self._theory) == "rules"
        for rule in (None, *rules_for(term, self._theory)):
            if rule is None:
                equations: list[Equation] = [(value, App(name_of(term), *args))]
            else:
                renaming = {x: next(self._fresh) for x in variables([rule.left])}
                left, right = substitute(renaming, [rule.left, rule.right])
                equations = [*zip(left.args, args, strict=True), (right, value)]
            rules = (*variant.rules, rule) if is_recorded else variant.rules
            for values in self.solutions(equations, variant.values):
                yield Variant(rules, values)
