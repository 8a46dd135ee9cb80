"""From a module's trees to our terms. `back_translation` goes the other way."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from xorunify.maude.language.cache import kept
from xorunify.maude.language.modules import Equation
from xorunify.maude.language.printer import brief
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.signature import Operator
from xorunify.maude.language.variables import variable_at
from xorunify.maude.meaning.groups import Powers
from xorunify.maude.meaning.recognition import Fragment, Laws
from xorunify.maude.meaning.universes import Sorting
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
from xorunify_normalize.terms.term import ZERO, App, Term, Var, exp, name_of, root, subterms
from xorunify_normalize.theory.named import DIFFIE_HELLMAN, EXPONENTIATION
from xorunify_normalize.theory.rules import Rule, RuleError
from xorunify_normalize.theory.theory import Theory, beyond, theory_of, untested, wide_rules

_RESERVED = BUILT_IN | {EXP, ROOT}
_OF_PRODUCTS = MULT, RECIP, UNIT, EXP, FIXED  # In the order of `Products`.


class Names:
    """Hands out distinct names. It keeps Maude's name if we allow it, to make proofs readable."""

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
    """`operators` maps our symbols back to the module's, and `leaf_trees` our leaves so far."""

    def __init__(self, fragment: Fragment, sorting: Sorting, tick: Tick) -> None:
        self.sorting, self._tick = sorting, tick
        self.signature, self.laws = fragment.signature, fragment.laws
        self._reserved = _RESERVED.union(_OF_PRODUCTS if self.laws.products else ())
        self._names = Names(self._reserved)
        names = Names()
        self.sort_names = {s: names.new(s, "S") for s in self._sorts()}
        own = own_symbols(self.laws)
        self._symbols = {operator: symbol for operator, symbol in own.items() if operator.arity}
        self._leaves: dict[Term, Term] = {o(): App(own[o]) for o in own if not o.arity}
        # Names are given in the module's order, so that its rules are the same for each command.
        for operator in self._named(fragment):
            if operator in (self.laws.powers or ()) or operator in own:
                continue
            if operator.arity:
                self._symbols[operator] = self._names.new(operator.name, "op")
            else:
                name = self._names.new(operator.name, "c")
                self._leaves[operator()] = App(name, sort=self._sort(operator()))
        for tree in sorting.names:
            if tree.args:
                name = self._names.new(re.sub(r"\W", "", brief(tree, self.signature)), "c")
                self._leaves[tree] = App(name, sort=self._sort(tree))
        self.operators = {symbol: operator for operator, symbol in self._symbols.items()}
        self.leaf_trees = {term: tree for tree, term in self._leaves.items()}
        self.theory = self._read_theory()

    def _named(self, fragment: Fragment) -> Iterable[Operator]:
        return sorted(fragment.operators, key=lambda o: o.first.offset or 0)

    def _sorts(self) -> Iterable[str]:
        return dict.fromkeys(self.sorting.names.values())

    def _sort(self, tree: Term) -> str | None:
        return self.sort_names[self.sorting.names[tree]] if tree in self.sorting.names else None

    def _read_theory(self) -> Theory:
        laws = self.laws
        offsets: dict[Rule, int] = {}
        for equation in sorted(laws.rules, key=lambda equation: equation.offset):
            offsets.setdefault(self._rule(equation, {}), equation.offset)
        use = (EXPONENTIATION,) if laws.powers else (DIFFIE_HELLMAN,) * bool(laws.products)
        rules, ac = tuple(offsets), tuple(self._symbols[operator] for operator in laws.bags)
        try:  # The names in the rules and of the AC symbols depend on the command.
            return kept(laws, "_theories", (*rules, *ac), lambda: _in_class(use, rules, ac))
        except RuleError as error:
            offset = offsets.get(error.rule) if error.rule else None
            raise Refusal(f"the equations are no rules of the class: {error}", offset) from None

    def _rule(self, equation: Equation, sorts: Mapping[str, str]) -> Rule:
        """Only a variable of one of these `sorts` keeps its sort."""
        names = Names([*self.operators, *map(name_of, self.leaf_trees), *self._reserved])
        own: dict[Term, Term] = {
            x: Var(names.new(variable_at(x).name, "X"), sorts.get(variable_at(x).sort))
            for x in equation.nodes
            if isinstance(x, Var)
        }
        return Rule(*self._terms((equation.left, equation.right), own, False))

    def is_exponent(self, tree: Term) -> bool:
        powers = self.laws.powers
        return powers is not None and self.signature.kind_of(tree) == powers.times.kinds.range

    def terms(self, trees: Sequence[Term], *, exponents_vanish: bool = False) -> list[Term]:
        """A variable for a whole exponent becomes one factor, or 1 if `exponents_vanish`."""
        return self._terms(trees, {}, exponents_vanish)

    def _terms(self, trees: Sequence[Term], done: dict[Term, Term], vanish: bool) -> list[Term]:
        powers = self.laws.powers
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
        variable, sort = variable_at(tree), self._sort(tree)
        name = self._names.new(variable.name, "W")
        self._leaves[tree] = App(name, sort=sort) if variable.is_fixed else Var(name, sort)
        self.leaf_trees[self._leaves[tree]] = tree
        return self._leaves[tree]

    def legend(self) -> list[str]:
        """What our names stand for, where they differ from the module's."""
        signature = self.signature
        pairs = [(symbol, operator.name) for symbol, operator in self.operators.items()]
        pairs += [
            ("0" if term is ZERO else name_of(term), brief(tree, signature))
            for term, tree in self.leaf_trees.items()
        ]
        return [
            f"{'+' if ours == XOR else ours} is {theirs.replace('`', '')}"
            for ours, theirs in pairs
            if ours != theirs.partition(":")[0] and (ours, theirs) != (XOR, "_+_")
        ]


def _in_class(use: tuple[str, ...], rules: tuple[Rule, ...], ac: tuple[str, ...]) -> Theory:
    """The argument that sorts can be erased holds only for the class."""
    for rule in wide_rules(theory := untested(use, rules, ac)):
        raise RuleError(beyond(theory)[name_of(rule.left)], rule)
    return theory_of(use, rules, ac)


def own_symbols(laws: Laws) -> dict[Operator, str]:
    """Our built-in symbol for each operator that has one. Zero is the empty sum."""
    pairs = [(operator, XOR) for operator in laws.sums or ()]
    pairs += [(laws.inverse, INV)] if laws.inverse else []
    products = zip(laws.products or (), _OF_PRODUCTS, strict=False)
    return dict(pairs) | {operator: symbol for operator, symbol in products if operator}


def _factors(exponent: Term, powers: Powers, vanish: bool) -> Iterator[tuple[Term, bool]]:
    """The factors of an exponent, each with True if it multiplies and False if it divides."""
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
