"""A command as a question of ours, and our answers in the module's own operators."""

from collections.abc import Container, Mapping, Sequence
from typing import TypeAlias

from xorunify.maude.language.commands import Command
from xorunify.maude.language.modules import Module
from xorunify.maude.language.parser import parse
from xorunify.maude.language.prelude import BUILT_IN, COMPARISONS, TRUTH
from xorunify.maude.language.printer import Printer, require_printable, variable_text
from xorunify.maude.language.refusals import Lacking, Malformed, Refusal
from xorunify.maude.language.variables import leaf_for, unfixed, variable_at
from xorunify.maude.meaning.back_translation import BackTranslation
from xorunify.maude.meaning.least_sorts import least_sort
from xorunify.maude.meaning.recognition import fragment_of
from xorunify.maude.meaning.sort_erasure import find_sorting
from xorunify.maude.meaning.sorted_steps import Replay
from xorunify.maude.meaning.translation import Translation
from xorunify.model.problem import Problem
from xorunify.model.variant import Variant
from xorunify.solving.variants.computing import Computation
from xorunify_normalize import equality
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Bindings, Substitution, substitute
from xorunify_normalize.terms.term import (
    App,
    Term,
    Var,
    equations_of,
    sides_of,
    subterms,
    variables,
)
from xorunify_normalize.theory.theory import assumptions

# What a transcript gives as one unifier, in trees.
Claim: TypeAlias = Mapping[Var, Term]


def read_sides(command: Command, module: Module, tick: Tick) -> list[Term]:
    """The trees of a command: left, right, left, right, ..., or its one term."""
    grammar, texts = module.grammar(tick), [word.text for word in command.body]
    if {"such", "s.t."}.intersection(texts).difference(grammar.punctuation, grammar.by_token):
        what = "`irreducible` constraints" if texts[-1] == "irreducible" else "conditions"
        raise Refusal(f"{what} after `such that` are not supported")
    return parse(grammar, command.body, command.asks.goal, command.end, tick)


class Question:
    """A command as a `problem` that has exactly its unifiers. Raises Refusal if there is none.

    A match becomes the unification of its patterns with its subjects, whose variables are fixed. A
    single term becomes an equation with itself, and keeps its normal form and its variants. The
    `claims` of a transcript, and the `results` that it gives as the terms of variants, count as
    part of the command when its laws and sorts are examined.

    The problem lies in the class if it can, since it then has proofs. Otherwise `beyond` says why
    it does not. A caller that gives such a cause gets the problem beyond the class at once.
    """

    def __init__(
        self,
        command: Command,
        budget: Budget,
        claims: Sequence[Claim] = (),
        results: Sequence[Term] = (),
        *,
        beyond: Refusal | None = None,
    ) -> None:
        module, tick = command.require_module(), budget.tick
        self.command, self.budget, self._tick = command, budget, tick
        self.grammar, self.signature = module.grammar(tick), module.grammar(tick).signature
        self.sides, self._claims = read_sides(command, module, tick), list(claims)
        self._fix_subjects()
        compared, self._truths = self._comparison()
        asked = compared or self.sides
        claimed = [binding for claim in self._claims for binding in claim.items()]
        in_sight, self._results = [*asked, *sides_of(claimed), *results], results
        self._printer, self.beyond = Printer(self.grammar, tick), beyond
        if beyond is None:
            try:
                self._ask(self._into_the_class(module, in_sight, asked, claimed), asked)
            except Malformed:
                raise
            except Refusal as refusal:
                self.beyond = refusal
        if self.beyond is not None:
            try:
                self._ask(self._beyond_the_class(module, in_sight), asked)
            except Refusal as refusal:
                raise self.beyond if isinstance(self.beyond, Lacking) else refusal from None

    def _beyond_the_class(self, module: Module, in_sight: list[Term]) -> Translation:
        # Tamarin waits while we load, and most of its dialogues never need this.
        from xorunify.maude.meaning.order_sorted import SortedTranslation

        return SortedTranslation(module, [*in_sight, *self._truths], self.command.asks, self.budget)

    def _into_the_class(
        self,
        module: Module,
        in_sight: list[Term],
        asked: Sequence[Term],
        claimed: Sequence[tuple[Term, Term]],
    ) -> Translation:
        verb, tick = self.command.asks, self._tick
        fragment = fragment_of(module, [*in_sight, *self._truths], verb, tick)
        if verb.lists_variants and fragment.laws.powers:
            raise Refusal("exponents have a kind of their own")
        sorting = find_sorting(fragment, in_sight, asked, claimed, tick)
        translation = Translation(fragment, sorting, tick)
        if any(map(translation.is_exponent, [*asked, *variables(asked)])):
            raise Refusal("a variable or a side is a whole exponent, and so could be a product")
        return translation

    def _ask(self, translation: Translation, asked: Sequence[Term]) -> None:
        self.translation, self._sorting, command = translation, translation.sorting, self.command
        terms = translation.terms([*asked, *asked] if len(asked) == 1 else asked)
        self.problem = Problem(equations_of(terms), command.name, theory=translation.theory)
        # Our variants have the module's normal form already, and a claim must stay as it is.
        self._back = BackTranslation(translation, self._tick, verbatim=command.asks.lists_variants)
        if self._sorting.doubt is not None:
            self._settle_doubt(asked)

    def require_in_class(self, what: str) -> None:
        if self.beyond is not None:
            raise Refusal(
                f"{what} does not reach beyond the class of rules, but {self.beyond.cause}"
            )

    @property
    def assumptions(self) -> list[str]:
        return assumptions(self.problem.theory)

    def _fix_subjects(self) -> None:
        """Makes constants of the subjects' variables, even if the patterns use the same names."""
        verb, tick = self.command.asks, self._tick
        if not (verb.matches or verb.reduces):
            return
        subjects = slice(verb.matches, None, 2)
        fixed = {
            x: leaf_for(variable_at(x)._replace(is_fixed=True))
            for x in variables(self.sides[subjects])
        }
        self.sides[subjects] = substitute(fixed, self.sides[subjects], tick)
        self._claims = [
            dict(zip(claim, substitute(fixed, claim.values(), tick), strict=True))
            for claim in self._claims
        ]

    def _comparison(self) -> tuple[Sequence[Term], Sequence[Term]]:
        """For `reduce s == t`: s and t, and the results if they differ and if they are equal."""
        top = self.sides[0]
        if not (self.command.asks.reduces and isinstance(top, App)):
            return (), ()
        operator = self.signature.operator(top)
        if BUILT_IN not in operator.attributes or operator.first.syntax not in COMPARISONS:
            return (), ()
        names = ("false", "true") if COMPARISONS[operator.first.syntax] else ("true", "false")
        return top.args, [self.signature.constant(name, TRUTH)() for name in names]

    def variants(self, *, verify: bool) -> list[Variant]:
        work = Computation(self.problem, self.budget)
        return work.variants("cases", minimize=True, verify=verify)

    def unifiers(self, *, verify: bool) -> list[Substitution]:
        # This is slow to load, and many of Tamarin's dialogues never need it.
        from xorunify.solving.algorithms import start

        return start(self.problem, self.budget).solve(minimize=True, verify=verify)

    def _settle_doubt(self, trees: Sequence[Term]) -> None:
        """Refuses unless each most general answer is well sorted, and also holds with sorts."""
        unifiers: Sequence[Mapping[Var, Term]] = [{}]
        if self.command.asks.lists_variants:
            unifiers = [variant.substitution for variant in self.variants(verify=False)]
        elif not self.command.asks.reduces:
            unifiers = self.unifiers(verify=False)
        self.budget.phase = "checking sorts"
        parts, back = subterms(trees), BackTranslation(self.translation, self._tick)
        terms, kinds = self.translation.terms(parts), list(map(self.signature.kind_of, parts))
        for unifier in unifiers:
            self._sorting.require_values_inside(self._trees(unifier, None).items(), self._tick)
            if not any(self._sorting.fragment.laws.equations.values()):
                continue
            instances = substitute(unifier, terms, self._tick)
            forms = equality.normal_forms(instances, self.problem.theory, self._tick)
            normal = dict(zip(parts, back.trees(forms, kinds), strict=True))
            Replay(self._sorting, normal, self._tick).require_same_steps()

    @property
    def claims_whole_exponents(self) -> bool:
        values = (tree for claim in self._claims for tree in claim.values())
        return any(map(self.translation.is_exponent, variables(values)))

    def claimed(self, *, exponents_vanish: bool = False) -> list[Bindings]:
        """The claims in our terms. `exponents_vanish` is as in `Translation.terms`."""
        return [self._translated(claim, exponents_vanish) for claim in self._claims]

    def _translated(self, claim: Mapping[Term, Term] | Claim, vanish: bool = False) -> Bindings:
        terms = self.translation.terms(sides_of(claim.items()), exponents_vanish=vanish)
        return {x: t for x, t in equations_of(terms) if isinstance(x, Var)}

    def claimed_variants(self) -> list[Variant]:
        terms = self.translation.terms(self._results)
        return list(map(Variant, terms, map(Substitution, self.claimed())))

    def variable_names(self) -> list[str]:
        trees = self.translation.leaf_trees
        return [variable_text(trees[x], self.signature) for x in self.problem.variables]

    def normal_form(self, *, verify: bool = True) -> Term:
        """The tree that `reduce` gives."""
        self.budget.phase = "normalizing"
        (sides,) = self.problem.equations
        left, right = equality.normal_forms(sides, self.problem.theory, self._tick, verify=verify)
        if self._truths:
            truth = self.translation.terms([self._truths[left is right]])  # It may have equations.
            (left,) = equality.normal_forms(truth, self.problem.theory, self._tick)
        return unfixed(self.tree(left))

    def tree(self, term: Term) -> Term:
        return self._back.trees([term], [self._back.kind_of(term)])[0]

    def text(self, tree: Term) -> str:
        return self._printer.text(tree)

    def sorted_text(self, tree: Term) -> tuple[str, str]:
        """The least sort of a tree, and its text."""
        return least_sort(self.signature, tree, self._tick), self.text(tree)

    def unifier(self, unifier: Mapping[Var, Term], *, renamed: bool = False) -> dict[str, str]:
        """One of our unifiers, as text in the module's operators.

        If it is `renamed`, it binds every variable to a term over new ones. A matcher always does,
        since the subject may have other variables of the same names.
        """
        own = self.problem.variables
        if renamed or self.command.asks.matches:
            trees = self._trees({x: unifier.get(x, x) for x in own}, keep=())
        else:
            trees = self._trees(unifier, keep=set(own))
        return self._texts(self._well_sorted(trees))

    def variant(self, variant: Variant) -> tuple[tuple[str, str], dict[str, str]]:
        """One of our variants as text: the least sort of its term, that term, and its bindings."""
        term, trees = self._variant_trees(variant)
        return self.sorted_text(term), self._texts(trees)

    def as_claimed(self, variant: Variant) -> Variant:
        """One of our variants with names as in a transcript, so its parts can be written apart."""
        tree, trees = self._variant_trees(variant)
        return Variant(self.translation.terms([tree])[0], Substitution(self._translated(trees)))

    def _variant_trees(self, variant: Variant) -> tuple[Term, dict[Term, Term]]:
        """As Maude does, this binds every variable to a term over new ones."""
        own = [self.translation.leaf_trees[x] for x in self.problem.variables]
        terms = [*(variant.substitution.get(x, x) for x in self.problem.variables), variant.term]
        kinds = list(map(self.signature.kind_of, [*own, *self.sides]))
        *values, term = self._back.trees(terms, kinds, keep=())
        return term, self._well_sorted(dict(zip(own, values, strict=True)))

    def _well_sorted(self, trees: dict[Term, Term]) -> dict[Term, Term]:
        if self._sorting.doubt is not None:  # It was settled only for most general answers.
            self._sorting.require_values_inside(trees.items(), self._tick)
        return trees

    def bindings(self, bindings: Mapping[Var, Term]) -> dict[str, str]:
        """Bindings from the transcript as text, in which its variables keep their names."""
        return self._texts(self._trees(bindings, keep=None))

    def _trees(
        self, bindings: Mapping[Var, Term], keep: Container[Term] | None
    ) -> dict[Term, Term]:
        kinds = list(map(self._back.kind_of, bindings))
        values = self._back.trees(list(bindings.values()), kinds, keep)
        return {self.translation.leaf_trees[x]: t for x, t in zip(bindings, values, strict=True)}

    def _texts(self, trees: Mapping[Term, Term]) -> dict[str, str]:
        require_printable(trees.values())
        return {variable_text(x, self.signature): self.text(tree) for x, tree in trees.items()}
