"""Translates a command symbol by symbol, with its sorts, into a theory that `narrowing` solves.

This takes the commands that the translation into the class refuses. It has no proofs.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import permutations

from xorunify.maude.language.cache import kept
from xorunify.maude.language.commands import Use, Verb
from xorunify.maude.language.modules import Equation, Module
from xorunify.maude.language.printer import brief
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning import recognition
from xorunify.maude.meaning.back_translation import BackTranslation
from xorunify.maude.meaning.groups import Reached
from xorunify.maude.meaning.identities import collapses, without_identities
from xorunify.maude.meaning.least_sorts import (
    require_least_sorts,
    require_sorts_where_total,
    sorts_of,
)
from xorunify.maude.meaning.recognition import Fragment, Laws
from xorunify.maude.meaning.translation import Translation, own_symbols
from xorunify.maude.meaning.universes import Sorting
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.modulo.convergence import Convergence
from xorunify_normalize.modulo.nodes import ZERO
from xorunify_normalize.terms.term import App, Term, Var, name_of
from xorunify_normalize.theory.named import DIFFIE_HELLMAN
from xorunify_normalize.theory.rules import Counterexample, Rule, RuleError
from xorunify_normalize.theory.sort_order import Profile, Sort, SortOrder
from xorunify_normalize.theory.theory import Theory, require_convergent, untested, with_subsorts

_UNDERSTOOD = recognition.UNDERSTOOD | recognition.COLLAPSING | {"left", "right"}


class SortedTranslation(Translation):
    def __init__(self, module: Module, trees: Sequence[Term], verb: Verb, budget: Budget) -> None:
        self._budget, self._use, tick = budget, verb.use, budget.tick
        grammar = module.grammar(tick)
        signature = grammar.signature
        stated = {} if verb.use is Use.NONE else module.equations(tick)
        self._collapses = kept(module, "_collapses", (), dict[Operator, list[Equation]])
        operators = self._reached(module, stated, trees)
        require_sorts_where_total(signature, trees, tick)
        reached = {o: stated.get(o, ()) for o in operators if o in stated or "comm" in o.attributes}
        self._axioms = [axiom for o in operators for axiom in self._collapses.get(o, ())]
        key = verb.use, frozenset(reached), frozenset(self._axioms)
        laws = kept(module, "_sorted_laws", key, lambda: self._laws(signature, reached))
        if not _stay_in_their_sort(laws, trees, tick):
            laws = kept(laws, "_plain", (), lambda: _without_built_ins(signature, reached))
        is_narrowing = verb.use is Use.NARROWING
        self._unsorted = _unsorted_sums(signature, [*trees, *_sides(laws)] * is_narrowing, tick)
        fragment = Fragment(signature, verb, operators, laws)
        super().__init__(
            fragment, Sorting(fragment, {kind: kind for kind in signature.maximal}), tick
        )

    def _reached(self, module: Module, stated: Reached, trees: Sequence[Term]) -> list[Operator]:
        """An equation whose head has an identity may apply to any term of its kind."""
        grammar, tick = module.grammar(self._budget.tick), self._budget.tick
        signature, roots = grammar.signature, dict.fromkeys(trees)
        while True:
            operators = recognition.reached(
                signature, stated, [*roots], self._use, _UNDERSTOOD, tick
            )
            kinds = recognition.kinds_in(signature, trees, operators)
            for operator in operators:
                require_least_sorts(signature, operator, tick)
                if operator not in self._collapses and operator.arity:
                    self._collapses[operator] = collapses(operator, grammar, tick)
            hidden = recognition.hidden_heads(stated, kinds)
            more = [e for o in hidden for e in stated[o]]
            more += (e for o in operators for e in self._collapses.get(o, ()))
            if all(equation.left in roots for equation in more):
                return operators
            roots |= dict.fromkeys(equation.left for equation in more)

    def _laws(self, signature: Signature, reached: Reached) -> Laws:
        """Where they can, XOR and Diffie-Hellman keep their built-in laws, which are faster."""
        laws = Laws(signature, reached)
        for operator in () if self._axioms else reached:
            if "assoc" in operator.attributes:
                with suppress(Refusal):
                    recognition.add_ac(
                        laws, operator, self._use is Use.NARROWING, self._budget.tick
                    )
        laws.powers = None
        built_in = own_symbols(laws)
        laws.rules = [
            e for o, own in reached.items() if not (o.arity and o in built_in) for e in own
        ]
        is_apart = not (laws.sums and laws.sums.zero in laws.of_the_group)
        is_apart &= not any(reached.get(o) for o in built_in if not o.arity)
        fits = (
            is_apart
            and _have_one_sort(laws)
            and _stay_in_their_sort(laws, _sides(laws), self._budget.tick)
        )
        return laws if fits else _without_built_ins(signature, reached)

    def _named(self, fragment: Fragment) -> Iterable[Operator]:
        """All operators get their names, so that many commands can share one theory."""
        numerals = (o for o in fragment.operators if o.symbol not in self.signature.operators)
        return [*self.signature.operators.values(), *numerals]

    def _sorts(self) -> Iterable[str]:
        return self.signature.sorts

    def _sort(self, tree: Term) -> Sort:
        if isinstance(tree, Var):
            return self.sort_names.get(variable_at(tree).sort)
        is_numeral = tree.symbol not in self.signature.operators
        return self.sort_names[self.signature.operator(tree).first.range] if is_numeral else None

    def _read_theory(self) -> Theory:
        """A refusal is kept too, since the tests can take seconds."""
        numerals = (
            t for e in self.laws.rules for t in e.nodes if t in self._leaves and self._sort(t)
        )
        key = tuple(map(self._leaves.get, numerals)), self._unsorted
        theory = kept(self.laws, "_theory", key, self._tested)
        if isinstance(theory, Refusal):
            raise theory.with_traceback(None)
        return theory

    def _tested(self) -> Theory | Refusal:
        order, offsets = self._order(), dict[Rule | None, int]()
        axioms = [self._rule(equation, self.sort_names) for equation in self._axioms]
        offsets.update(zip(axioms, (equation.offset for equation in self._axioms), strict=True))
        try:
            identities = self._theory(axioms, order, None) if axioms else None
            for equation in sorted(self.laws.rules, key=lambda equation: equation.offset):
                offsets.setdefault(rule := self._rule(equation, self.sort_names), equation.offset)
                if identities is not None and rule not in axioms:
                    forms = list(without_identities(rule, identities, self._budget))
                    del offsets[rule]
                    offsets.update(dict.fromkeys(forms, equation.offset))
            theory = self._theory(list(filter(None, offsets)), order, identities)
            if self._use is Use.NARROWING:
                unsorted = {self._symbols[operator] for operator in self._unsorted}
                for fault in Convergence(theory, self._tick).missing_extensions(unsorted):
                    raise fault
        except RuleError as error:
            return Refusal(
                f"the equations cannot be solved: {self._worded(error)}", offsets.get(error.rule)
            )
        return theory

    def _worded(self, error: RuleError) -> str:
        """A counterexample is shown in the module's operators."""
        if not isinstance(error, Counterexample):
            return str(error)
        back = BackTranslation(self, self._tick, verbatim=True)
        trees = back.trees(error.terms, [back.kind_of(error.terms[0])] * len(error.terms), keep=())
        return error.wording.format(*(brief(tree, self.signature) for tree in trees))

    def _theory(self, rules: list[Rule], order: SortOrder, identities: Theory | None) -> Theory:
        built_in, ac, comm = own_symbols(self.laws), list[str](), list[str]()
        for operator in self.laws.equations:
            if "comm" in operator.attributes and operator not in built_in:
                (ac if "assoc" in operator.attributes else comm).append(self._symbols[operator])
        use = [DIFFIE_HELLMAN] * bool(self.laws.products)
        unsorted = untested(tuple(use), tuple(rules), tuple(ac), tuple(comm))
        self.theory = with_subsorts(unsorted, order, identities)
        require_convergent(self.theory, self._tick)
        return self.theory

    def _order(self) -> SortOrder:
        signature, names = self.signature, self.sort_names
        above = {
            name: frozenset(names[high] for high in signature.above(sort) if high in names)
            for sort, name in names.items()
        }
        profiles: dict[str, list[Profile]] = {}
        for operator in signature.operators.values():
            symbol = (
                self._symbols[operator] if operator.arity else name_of(self._leaves[operator()])
            )
            is_zero = self.laws.sums is not None and operator is self.laws.sums.zero
            profiles[ZERO if is_zero else symbol] = [
                (tuple(map(names.get, args)), names[sort])
                for domain, sort in operator.profiles
                if sort in names
                for args in (permutations(domain) if "comm" in operator.attributes else [domain])
            ]
        return SortOrder(above, profiles)


def _sides(laws: Laws) -> list[Term]:
    return [side for rule in laws.rules for side in (rule.left, rule.right)]


def _without_built_ins(signature: Signature, reached: Reached) -> Laws:
    return Laws(signature, reached, rules=[e for own in reached.values() for e in own])


def _unsorted_sums(signature: Signature, trees: Sequence[Term], tick: Tick) -> frozenset[Operator]:
    """The AC operators on top of a subterm that has only a kind.

    Instances and steps keep a sort, so the terms of any other operator always have one.
    """
    sorts = sorts_of(signature, trees, tick)
    tops = (signature.operator(t) for t, own in sorts.items() if t.args and len(own) == 1)
    return frozenset(operator for operator in tops if "assoc" in operator.attributes)


def _have_one_sort(laws: Laws) -> bool:
    """Whether the built-in operators and the variables of their laws all have one sort."""
    operators = own_symbols(laws)
    sorts = {sort for o in operators for p in o.profiles for sort in (*p.domain, p.range)}
    trees = (t for o in operators for e in laws.equations.get(o, ()) for t in e.nodes)
    return len(sorts | {variable_at(t).sort for t in trees if isinstance(t, Var)}) < 2


def _stay_in_their_sort(laws: Laws, trees: Sequence[Term], tick: Tick) -> bool:
    """Our built-in laws ignore sorts, so each term that they may meet must have the module's."""
    if not (wanted := {o.symbol: o.profiles[0].range for o in own_symbols(laws)}):
        return True
    sorts = sorts_of(laws.signature, trees, tick)
    return all(
        wanted[t.symbol] in own
        for t, own in sorts.items()
        if isinstance(t, App) and t.symbol in wanted
    )
