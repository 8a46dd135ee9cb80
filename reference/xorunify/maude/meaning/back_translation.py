"""From our normal forms to a module's trees."""

from collections.abc import Container, Mapping, Sequence

from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.variables import Variable, leaf_for, variable_at
from xorunify.maude.meaning.groups import Powers, Products
from xorunify.maude.meaning.translation import Translation
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import EXP, MULT, fresh_names
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms
from xorunify_normalize.theory.theory import law_of


class BackTranslation:
    def __init__(self, translation: Translation, tick: Tick, *, verbatim: bool = False) -> None:
        """Unless `verbatim`, the divisors of a product are gathered under one inverse."""
        self._translation, self._tick, self._verbatim = translation, tick, verbatim
        self._laws, self._signature = translation.laws, translation.signature
        self._operators, self._leaves = translation.operators, translation.leaf_trees
        self._theory = translation.theory

    def kind_of(self, term: Term) -> str:
        if law_of(term, self._theory) == "power" and self._laws.powers:
            return self._laws.powers.power.kinds.range
        if term in self._leaves:
            return self._signature.kind_of(self._leaves[term])
        if name_of(term) not in self._operators:
            raise _inexpressible(term)
        return self._operators[name_of(term)].kinds.range

    def trees(
        self, terms: Sequence[Term], kinds: Sequence[str], keep: Container[Term] | None = None
    ) -> list[Term]:
        """The trees for normal forms, which must have the given kinds.

        Variables are renamed to #1, #2, ..., except for those in `keep`. By default, it holds all
        variables that came from Maude's text.
        """
        wanted: dict[Term, str] = {}
        self._expect(wanted, terms, kinds)
        nodes = subterms(terms)
        for term in reversed(nodes):
            self._tick()
            if term in wanted and term.args:
                self._expect(wanted, *self._parts(term))
        known = (tree for tree in self._leaves.values() if isinstance(tree, Var))
        taken = {variable_at(tree).name for tree in known}
        numbers = fresh_names("#", taken)
        done: dict[Term, Term] = {}
        for term in filter(wanted.__contains__, nodes):
            if isinstance(term, Var) and term not in (self._leaves if keep is None else keep):
                done[term] = self._fresh(next(numbers), term, wanted[term])
            elif term.args:
                done[term] = self._application(term, done)
            elif term in self._leaves:
                done[term] = self._leaves[term]
            if term not in done or self._signature.kind_of(done[term]) != wanted[term]:
                raise _inexpressible(term)
        return [done[term] for term in terms]

    def _application(self, term: Term, done: Mapping[Term, Term]) -> Term:
        """The tree for a term with arguments, given the trees for its parts."""
        match law_of(term, self._theory):
            case "power" if self._laws.powers:
                return self._power(term, done)
            case "product" if self._laws.products and name_of(term) == MULT and not self._verbatim:
                return _product([done[arg] for arg in term.args], self._laws.products)
            case (
                "free"
                | "xor"
                | "inverse"
                | "rules"
                | "ac"
                | "product"
                | "power"
                | "comm"
                | "wide"
                | None
            ):
                return self._operators[name_of(term)](*(done[arg] for arg in term.args))

    @staticmethod
    def _expect(wanted: dict[Term, str], terms: Sequence[Term], kinds: Sequence[str]) -> None:
        for term, kind in zip(terms, kinds, strict=True):
            if wanted.setdefault(term, kind) != kind:
                raise _inexpressible(term)

    def _parts(self, term: Term) -> tuple[list[Term], list[str]]:
        """The term's arguments and their kinds. For a power, these are its base and factors."""
        powers = self._laws.powers
        if law_of(term, self._theory) == "power" and powers and powers.embedding:
            base, factors = self._unwound(term)
            (messages,), exponents = powers.embedding.kinds
            kinds = [exponents if self._is_whole(factor) else messages for factor, _ in factors]
            return [base, *(factor for factor, _ in factors)], [powers.power.kinds.range, *kinds]
        if (operator := self._operators.get(name_of(term))) is None:
            raise _inexpressible(term)
        domain = operator.kinds.domain
        return [*term.args], [*domain, *domain[:1] * (len(term.args) - len(domain))]

    def _is_whole(self, factor: Term) -> bool:
        return factor in self._leaves and self._translation.is_exponent(self._leaves[factor])

    def _unwound(self, term: Term) -> tuple[Term, list[tuple[Term, bool]]]:
        factors: list[tuple[Term, bool]] = []
        while law_of(term, self._theory) == "power" and isinstance(term, App):
            factors.append((term.args[1], term.symbol == EXP))
            term = term.args[0]
        return term, factors[::-1]

    def _power(self, term: Term, done: Mapping[Term, Term]) -> Term:
        powers = self._laws.powers
        assert powers is not None
        assert powers.embedding is not None
        base, factors = self._unwound(term)
        trees: list[Term] = []
        for factor, positive in factors:
            tree = done[factor] if self._is_whole(factor) else powers.embedding(done[factor])
            trees.append(tree if positive else powers.over(tree))
        return powers.power(done[base], _product(trees, powers))

    def _fresh(self, name: str, variable: Var, kind: str) -> Term:
        sorts = (
            theirs for theirs, ours in self._translation.sort_names.items() if ours == variable.sort
        )
        return leaf_for(Variable(name, next(sorts, self._translation.sorting.universes[kind])))


def _product(factors: Sequence[Term], group: Powers | Products) -> Term:
    """A product in the module's normal form, where all divisors stand under one inverse."""

    def joined(trees: Sequence[Term]) -> Term:
        times = group.times.symbol
        flat = [part for t in trees for part in (t.args if name_of(t) == times else [t])]
        return group.times(*flat) if len(flat) > 1 else flat[0]

    above = [tree for tree in factors if name_of(tree) != group.over.symbol]
    below = [tree.args[0] for tree in factors if name_of(tree) == group.over.symbol]
    return joined([*above, group.over(joined(below))] if below else above)


def _inexpressible(term: Term) -> Refusal:
    return Refusal(f"an answer holds {brief(term)}, which the module cannot write in that place")
