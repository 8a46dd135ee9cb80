"""From a module's trees to our terms, and back."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from xorunify.notations.maude.groups import Powers, Products
from xorunify.notations.maude.printer import brief as brief_tree
from xorunify.notations.maude.refusals import Refusal
from xorunify.notations.maude.signature import Operator, Variable
from xorunify.notations.maude.theories import Fragment
from xorunify.notations.maude.universes import Sorting
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import (
    BUILT_IN,
    EXP,
    FIXED,
    INV,
    MULT,
    RECIP,
    ROOT,
    UNIT,
    XOR,
    fresh_names,
    is_name,
)
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import (
    ZERO,
    App,
    Term,
    Var,
    exp,
    name_of,
    root,
    subterms,
)
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import Theory, is_power, theory_of

_RESERVED = BUILT_IN | {EXP, ROOT}
_OF_PRODUCTS = MULT, RECIP, UNIT, EXP, FIXED  # In the order of `Products`.


class _Names:
    """Keeps a name if it is one of ours too, so that explanations and proofs can be read."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._taken = set(reserved)
        self._series: dict[str, Iterator[str]] = {}

    def new(self, wanted: str, stem: str) -> str:
        if not is_name(wanted) or wanted in self._taken:
            letters = "".join(re.findall("[A-Za-z]", wanted)) or stem
            wanted = next(self._series.setdefault(letters, fresh_names(letters, self._taken)))
        self._taken.add(wanted)
        return wanted


class Translation:
    def __init__(self, fragment: Fragment, sorting: Sorting, tick: Tick) -> None:
        self._fragment, self._sorting, self._tick = fragment, sorting, tick
        self.signature = fragment.signature
        self._reserved = _RESERVED.union(_OF_PRODUCTS if fragment.products else ())
        self._names = _Names(self._reserved)
        sort_names = _Names()
        self._sorts = {s: sort_names.new(s, "S") for s in dict.fromkeys(sorting.names.values())}
        own = _own_symbols(fragment)
        self._symbols = {operator: symbol for operator, symbol in own.items() if operator.arity}
        self._leaves: dict[Term, Term] = {o(): App(own[o]) for o in own if not o.arity}
        # In the order of the module, so that rules come out the same for each command.
        for operator in sorted(fragment.equations, key=lambda o: o.first.offset or 0):
            if operator in (fragment.powers or ()) or operator in own:
                continue
            if operator.arity:
                self._symbols[operator] = self._names.new(operator.name, "op")
            else:
                name = self._names.new(operator.name, "c")
                self._leaves[operator()] = App(name, sort=self._sort(operator()))
        for tree in sorting.names:
            if tree.args:
                name = self._names.new(re.sub(r"\W", "", brief_tree(tree, self.signature)), "c")
                self._leaves[tree] = App(name, sort=self._sort(tree))
        self._operators = {symbol: operator for operator, symbol in self._symbols.items()}
        self._trees = {term: tree for tree, term in self._leaves.items()}
        self.theory = self._read_theory()

    def _sort(self, tree: Term) -> str | None:
        return self._sorts[self._sorting.names[tree]] if tree in self._sorting.names else None

    def _read_theory(self) -> Theory:
        offsets: dict[Rule, int] = {}
        for equation in sorted(self._fragment.rules, key=lambda equation: equation.offset):
            sides = equation.left, equation.right
            names = _Names([*self._operators, *map(name_of, self._trees), *self._reserved])
            own: dict[Term, Term] = {
                x: Var(names.new(self.signature.variable(x).name, "X"))
                for x in subterms(sides)
                if isinstance(x, Var)
            }
            offsets.setdefault(Rule(*self._terms(sides, own, False)), equation.offset)
        fragment = self._fragment
        use = (EXPONENTIATION,) if fragment.powers else (DIFFIE_HELLMAN,) * bool(fragment.products)
        try:
            return theory_of(use, tuple(offsets), tuple(self._symbols[o] for o in fragment.bags))
        except RuleError as error:
            offset = offsets.get(error.rule) if error.rule else None
            raise Refusal(
                f"the equations are no rules that can be solved: {error}", offset
            ) from None

    def is_exponent(self, tree: Term) -> bool:
        powers = self._fragment.powers
        return powers is not None and self.signature.kind_of(tree) == powers.times.kinds.range

    def terms(self, trees: Sequence[Term], *, exponents_vanish: bool = False) -> list[Term]:
        """A variable for a whole exponent is read as one factor, or else as 1."""
        return self._terms(trees, {}, exponents_vanish)

    def _terms(self, trees: Sequence[Term], done: dict[Term, Term], vanish: bool) -> list[Term]:
        powers = self._fragment.powers
        for tree in subterms(trees):
            self._tick()
            if tree in done or (isinstance(tree, App) and self.is_exponent(tree)):
                continue
            if not tree.args or tree in self._leaves:
                done[tree] = self._leaves.get(tree) or self._variable(tree)
            elif powers is not None and name_of(tree) == powers.power.symbol:
                done[tree] = done[tree.args[0]]
                for factor, positive in _factors(tree.args[1], powers, vanish):
                    done[tree] = (exp if positive else root)(done[tree], done[factor])
            else:
                symbol = self._symbols[self.signature.operator(tree)]
                done[tree] = App(symbol, *(done[arg] for arg in tree.args))
        return [done[tree] for tree in trees]

    def _variable(self, tree: Term) -> Term:
        variable, sort = self.signature.variable(tree), self._sort(tree)
        name = self._names.new(variable.name, "W")
        self._leaves[tree] = App(name, sort=sort) if variable.is_fixed else Var(name, sort)
        self._trees[self._leaves[tree]] = tree
        return self._leaves[tree]

    def tree_of(self, variable: Var) -> Term:
        return self._trees[variable]

    def kind_of(self, term: Term) -> str:
        if is_power(term, self.theory) and self._fragment.powers:
            return self._fragment.powers.power.kinds.range
        if term in self._trees:
            return self.signature.kind_of(self._trees[term])
        if name_of(term) not in self._operators:
            raise _inexpressible(term)
        return self._operators[name_of(term)].kinds.range

    def legend(self) -> list[str]:
        """What our names stand for, where they differ from the module's."""
        signature = self.signature
        pairs = [(symbol, operator.name) for symbol, operator in self._operators.items()]
        pairs += [
            ("0" if term is ZERO else name_of(term), brief_tree(tree, signature))
            for term, tree in self._trees.items()
        ]
        return [
            f"{'+' if ours == XOR else ours} is {theirs.replace('`', '')}"
            for ours, theirs in pairs
            if ours != theirs.partition(":")[0] and (ours, theirs) != (XOR, "_+_")
        ]

    def trees(
        self, terms: Sequence[Term], kinds: Sequence[str], keep: Container[Term] | None = None
    ) -> list[Term]:
        """Normal forms of the given kinds. Variables become #1, #2, ..., but for those to keep.

        By default those are all that came from the module's text.
        """
        wanted: dict[Term, str] = {}
        parts: dict[Term, list[Term]] = {}
        self._expect(wanted, terms, kinds)
        nodes = subterms(terms)
        for term in reversed(nodes):
            self._tick()
            if term in wanted and term.args:
                parts[term], domain = self._parts(term)
                self._expect(wanted, parts[term], domain)
        taken = {self.signature.variable(t).name for t in self._leaves if isinstance(t, Var)}
        numbers = fresh_names("#", taken)
        done: dict[Term, Term] = {}
        for term in filter(wanted.__contains__, nodes):
            if isinstance(term, Var) and term not in (self._trees if keep is None else keep):
                done[term] = self._fresh(next(numbers), term, wanted[term])
            elif is_power(term, self.theory) and self._fragment.powers:
                done[term] = self._power(term, done)
            elif term.args and name_of(term) == MULT and (group := self._fragment.products):
                done[term] = _product([done[arg] for arg in term.args], group)
            elif term.args:
                done[term] = self._operators[name_of(term)](*(done[arg] for arg in term.args))
            elif term in self._trees:
                done[term] = self._trees[term]
            if term not in done or self.signature.kind_of(done[term]) != wanted[term]:
                raise _inexpressible(term)
        return [done[term] for term in terms]

    @staticmethod
    def _expect(wanted: dict[Term, str], terms: Sequence[Term], kinds: Sequence[str]) -> None:
        for term, kind in zip(terms, kinds, strict=True):
            if wanted.setdefault(term, kind) != kind:
                raise _inexpressible(term)

    def _parts(self, term: Term) -> tuple[list[Term], list[str]]:
        """Its arguments in the module, and their kinds. Those of a power are base and factors."""
        powers = self._fragment.powers
        if is_power(term, self.theory) and powers and powers.embedding:
            base, factors = self._unwound(term)
            (messages,), exponents = powers.embedding.kinds
            kinds = [exponents if self._is_whole(factor) else messages for factor, _ in factors]
            return [base, *(factor for factor, _ in factors)], [powers.power.kinds.range, *kinds]
        if (operator := self._operators.get(name_of(term))) is None:
            raise _inexpressible(term)
        domain = operator.kinds.domain
        return [*term.args], [*domain, *domain[:1] * (len(term.args) - len(domain))]

    def _is_whole(self, factor: Term) -> bool:
        return factor in self._trees and self.is_exponent(self._trees[factor])

    def _unwound(self, term: Term) -> tuple[Term, list[tuple[Term, bool]]]:
        factors: list[tuple[Term, bool]] = []
        while is_power(term, self.theory) and isinstance(term, App):
            factors.append((term.args[1], term.symbol == EXP))
            term = term.args[0]
        return term, factors[::-1]

    def _power(self, term: Term, done: Mapping[Term, Term]) -> Term:
        powers = self._fragment.powers
        assert powers is not None
        assert powers.embedding is not None
        base, factors = self._unwound(term)
        trees: list[Term] = []
        for factor, positive in factors:
            tree = done[factor] if self._is_whole(factor) else powers.embedding(done[factor])
            trees.append(tree if positive else powers.over(tree))
        return powers.power(done[base], _product(trees, powers))

    def _fresh(self, name: str, variable: Var, kind: str) -> Term:
        sorts = (theirs for theirs, ours in self._sorts.items() if ours == variable.sort)
        return self.signature.tree(Variable(name, next(sorts, self._sorting.universes[kind])))


def _own_symbols(fragment: Fragment) -> dict[Operator, str]:
    """For the operators whose laws we know under a fixed name. Zero is the empty sum."""
    pairs = [(operator, XOR) for operator in fragment.sums or ()]
    pairs += [(fragment.inverse, INV)] if fragment.inverse else []
    products = zip(fragment.products or (), _OF_PRODUCTS, strict=False)
    return dict(pairs) | {operator: symbol for operator, symbol in products if operator}


def _product(factors: Sequence[Term], group: Powers | Products) -> Term:
    """In the module's normal form, all that divides stands under one inverse."""

    def joined(trees: Sequence[Term]) -> Term:
        times = group.times.symbol
        flat = [part for t in trees for part in (t.args if name_of(t) == times else [t])]
        return group.times(*flat) if len(flat) > 1 else flat[0]

    above = [tree for tree in factors if name_of(tree) != group.over.symbol]
    below = [tree.args[0] for tree in factors if name_of(tree) == group.over.symbol]
    return joined([*above, group.over(joined(below))] if below else above)


def _factors(exponent: Term, powers: Powers, vanish: bool) -> Iterator[tuple[Term, bool]]:
    """The embedded messages, each with whether it multiplies."""
    stack = [(exponent, True)]
    while stack:
        tree, positive = stack.pop()
        if isinstance(tree, Var):
            yield from [] if vanish else [(tree, positive)]
        elif powers.embedding is not None and tree.symbol == powers.embedding.symbol:
            yield tree.args[0], positive
        else:
            sign = positive != (tree.symbol == powers.over.symbol)
            stack += [(arg, sign) for arg in reversed(tree.args)]


def _inexpressible(term: Term) -> Refusal:
    return Refusal(f"an answer holds {brief(term)}, which the module cannot write in that place")
