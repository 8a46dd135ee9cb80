"""A command as a question of ours, and our answers in the module's own operators."""

from collections.abc import Container, Mapping, Sequence
from typing import TypeAlias

from xorunify.model.problem import Problem
from xorunify.notations.maude.grammar import MATCHAND, TERM, UNIFICAND
from xorunify.notations.maude.modules import Module
from xorunify.notations.maude.parser import parse
from xorunify.notations.maude.printer import Printer, require_printable, variable_text
from xorunify.notations.maude.refusals import Refusal
from xorunify.notations.maude.script import FILTERED, MATCH, REDUCE, UNIFY, Command
from xorunify.notations.maude.sorts import find_sorting
from xorunify.notations.maude.theories import recognise
from xorunify.notations.maude.translation import Translation
from xorunify_normalize import equality
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Bindings, substitute
from xorunify_normalize.terms.term import Term, Var, equations_of, variables

# What a transcript gives as one unifier, in trees.
Claim: TypeAlias = Mapping[Var, Term]
_GOALS = {UNIFY: UNIFICAND, FILTERED: UNIFICAND, MATCH: MATCHAND, REDUCE: TERM}


def module_of(command: Command) -> Module:
    if isinstance(command.module, Refusal):
        raise command.module.with_traceback(None)
    assert command.module is not None
    return command.module


def read_sides(command: Command, module: Module, tick: Tick) -> list[Term]:
    """The trees of a command: left, right, left, right, ..., or the one term to reduce."""
    texts = [word.text for word in command.body]
    if texts[-1:] == ["irreducible"] and ("such" in texts or "s.t." in texts):
        raise Refusal("`irreducible` constraints are not supported")
    return parse(module.grammar(tick), command.body, _GOALS[command.verb], command.end, tick)


class Question:
    """Raises Refusal unless `problem` has exactly the unifiers that the command asks for.

    A match becomes the unification of its patterns with its frozen subjects, and a term to reduce
    an equation with itself. What a transcript claims must lie in the same fragment.
    """

    def __init__(self, command: Command, tick: Tick, claims: Sequence[Claim] = ()) -> None:
        module = module_of(command)
        self.command = command
        self.sides = read_sides(command, module, tick)
        self.signature = signature = module.grammar(tick).signature
        self.claims = list(claims)
        if command.verb in (MATCH, REDUCE):
            subjects = slice(command.verb == MATCH, None, 2)
            frozen = {
                x: signature.tree(signature.variable(x)._replace(frozen=True))
                for x in variables(self.sides[subjects])
            }
            self.sides[subjects] = substitute(frozen, self.sides[subjects], tick)
            self.claims = [
                dict(zip(claim, substitute(frozen, claim.values(), tick), strict=True))
                for claim in claims
            ]
        trees = [*self.sides, *(t for claim in self.claims for item in claim.items() for t in item)]
        fragment = recognise(module, trees, command.verb != REDUCE, tick)
        self._translation = Translation(fragment, find_sorting(fragment, trees, tick), tick)
        if any(map(self._translation.is_exponent, [*self.sides, *variables(self.sides)])):
            raise Refusal("a variable or a side is a whole exponent, and so could be a product")
        terms = self._translation.terms(self.sides * (2 if command.verb == REDUCE else 1))
        self.problem = Problem(equations_of(terms), command.name, theory=self._translation.theory)
        self._printer = Printer(module.grammar(tick), tick)

    @property
    def domain(self) -> set[Var]:
        """The variables that a reply may bind, as trees. Those of a subject are not among them."""
        return {x for x in variables(self.sides) if not self.signature.variable(x).frozen}

    @property
    def claims_whole_exponents(self) -> bool:
        values = (tree for claim in self.claims for tree in claim.values())
        return any(map(self._translation.is_exponent, variables(values)))

    def claimed(self, *, exponents_vanish: bool = False) -> list[Bindings]:
        """The claims in our terms. A variable for a whole exponent is one factor, or else 1."""
        answers: list[Bindings] = []
        for claim in self.claims:
            bound = [x for x in claim if not self._translation.is_exponent(x)]
            trees = [tree for x in bound for tree in (x, claim[x])]
            terms = self._translation.terms(trees, exponents_vanish=exponents_vanish)
            answers.append({x: t for x, t in equations_of(terms) if isinstance(x, Var)})
        return answers

    def legend(self) -> list[str]:
        return self._translation.legend()

    def name(self, variable: Var) -> str:
        return variable_text(self._translation.tree_of(variable), self.signature)

    def normal_form(self, budget: Budget) -> Term:
        """The tree that `reduce` gives, with its variables thawed."""
        budget.phase = "normalizing"
        term, _ = self.problem.equations[0]
        (normal,) = equality.normal_forms([term], self.problem.theory, budget.tick)
        return self.signature.thawed(self.tree(normal))

    def tree(self, term: Term) -> Term:
        return self._translation.trees([term], [self._translation.kind_of(term)])[0]

    def text(self, tree: Term) -> str:
        return self._printer.text(tree)

    def unifier(self, unifier: Mapping[Var, Term]) -> dict[str, str]:
        """A matcher binds every variable, since the subject may have others of the same names."""
        if self.command.verb != MATCH:
            return self.bindings(unifier, keep=set(self.problem.variables))
        return self.bindings({x: unifier.get(x, x) for x in self.problem.variables}, keep=())

    def bindings(
        self, bindings: Mapping[Var, Term], keep: Container[Term] | None = None
    ) -> dict[str, str]:
        kinds = list(map(self._translation.kind_of, bindings))
        trees = self._translation.trees(list(bindings.values()), kinds, keep)
        require_printable(trees)
        return dict(zip(map(self.name, bindings), map(self.text, trees), strict=True))
