"""The sorts, kinds, operators and variables of a module, with those that it imports.

A *tree* is a Term in the module's own operators. Maude's names need not be names of ours, so its
symbols are numbers, and the signature maps them to operators.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple, TypeAlias
from weakref import WeakValueDictionary

from xorunify.maude.language.declarations import HOLE, Declaration, Declarations
from xorunify.maude.language.prelude import BUILT_IN, POSITIVE, SUCCESSOR, UNIVERSAL
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.tokens import SPECIAL, quoted
from xorunify.maude.language.variables import Variable, leaf_for, variable_at
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import App, Term, Var, subterms, with_args

MAX_SORTS = 1000
Sorts: TypeAlias = frozenset[str]  # A set of sorts that holds the supersorts and the kind of each.


class Profile(NamedTuple):
    domain: tuple[str, ...]
    range: str


class Operator:
    """All declarations of one name on the same kinds. Calling it builds a tree."""

    def __init__(self, symbol: str, first: Declaration, kinds: Profile) -> None:
        self.symbol, self.first, self.kinds = symbol, first, kinds
        self.name = _prefix_name(first.syntax)  # The single token that names it in prefix form.
        self.arity, self.attributes = len(kinds.domain), first.attributes
        self.profiles: list[Profile] = []

    def __call__(self, *args: Term) -> Term:
        return App(self.symbol, *args)

    def __str__(self) -> str:
        return quoted(self.name)


@lru_cache(maxsize=1024)
def _prefix_name(syntax: tuple[str, ...]) -> str:
    def escaped(before: str, part: str) -> bool:
        return part in SPECIAL or (part != HOLE and before != HOLE and before not in SPECIAL)

    return "".join("`" * escaped(before, part) + part for before, part in pairwise([HOLE, *syntax]))


class Signature:
    """A kind counts as the greatest sort of its component, and is named by its maximal sorts."""

    def __init__(self, modules: Sequence[Declarations], tick: Tick) -> None:
        """The module itself comes last in `modules`. Only its own variables are visible."""
        self._supersorts: dict[str, list[str]] = {s: [] for m in modules for s in m.sorts}
        self.sorts = self._supersorts.keys()
        if len({s for m in modules if not m.is_prelude for s in m.sorts}) > MAX_SORTS:
            raise Refusal(f"the module has more than the limit of {MAX_SORTS:,} sorts")
        self._kind: dict[str, str] = {}
        self._above: dict[str, Sorts] = {}
        self.maximal: dict[str, list[str]] = {}  # For each kind.
        self._order_sorts(modules)
        self.operators: dict[str, Operator] = {}
        self._by_kinds: dict[tuple[tuple[str, ...], Profile], Operator] = {}
        for declaration in (d for module in modules for d in module.operators):
            tick()
            self._declare(declaration)
        self._has_numerals = any(m.is_prelude and POSITIVE in m.sorts for m in modules)
        self._numerals: WeakValueDictionary[str, Operator] = WeakValueDictionary()
        self._overloads = Counter((syntax, kinds.domain) for syntax, kinds in self._by_kinds)
        self.aliases = {
            name: self.sort(sort.text, sort.offset) for name, sort in modules[-1].variables.items()
        }

    def _order_sorts(self, modules: Sequence[Declarations]) -> None:
        neighbours: dict[str, list[str]] = {sort: [] for sort in self._supersorts}
        for low, high in (pair for module in modules for pair in module.subsorts):
            for word in low, high:
                if word.text not in neighbours:
                    raise Malformed(f"the sort {quoted(word.text)} is not declared", word.offset)
            self._supersorts[low.text].append(high.text)
            neighbours[low.text].append(high.text)
            neighbours[high.text].append(low.text)
        try:
            TopologicalSorter(self._supersorts).prepare()
        except CycleError as error:
            raise Malformed(f"{quoted(error.args[1][0])} is a subsort of itself") from None
        for sort in self._supersorts:
            if sort not in self._kind:
                component = _reachable(sort, neighbours)
                maximal = sorted(s for s in component if not self._supersorts[s])
                kind = f"[{','.join(maximal)}]"
                self.maximal[kind] = maximal
                self._kind |= dict.fromkeys([*component, kind], kind)

    def _declare(self, declaration: Declaration) -> None:
        written = (*declaration.domain, declaration.range)
        polymorphic = "poly" in declaration.attributes
        if polymorphic and not all(sort == UNIVERSAL or self.find_sort(sort) for sort in written):
            cause = f"`poly` is supported only with `{UNIVERSAL}` for the polymorphic sorts"
            raise Refusal(cause, declaration.offset)
        for kind in self.maximal if polymorphic else [UNIVERSAL]:
            *domain, result = (
                self.sort(kind if sort == UNIVERSAL else sort, declaration.offset)
                for sort in written
            )
            kinds = Profile(tuple(map(self.kind, domain)), self.kind(result))
            operator = self._by_kinds.get((declaration.syntax, kinds))
            if operator is None:
                operator = Operator(f"o{len(self.operators)}", declaration, kinds)
                self.operators[operator.symbol] = operator
                self._by_kinds[declaration.syntax, kinds] = operator
            elif declaration.attributes not in (operator.attributes, {"ditto": ()}):
                raise Refusal(f"{operator} is overloaded with other attributes", declaration.offset)
            elif declaration.syntax == SUCCESSOR and BUILT_IN in operator.attributes:
                cause = f"{operator} is overloaded, which could give numerals other sorts"
                raise Refusal(cause, declaration.offset)
            operator.profiles.append(Profile(tuple(domain), result))

    def find_sort(self, written: str) -> str | None:
        """The sort, or the kind that `[A]` or `[A,B]` denotes."""
        if not written.startswith("["):
            return written if written in self._supersorts else None
        kinds = {self._kind.get(sort) for sort in written[1:-1].split(",")}
        return kinds.pop() if len(kinds) == 1 else None

    def sort(self, written: str, offset: int | None = None) -> str:
        if (sort := self.find_sort(written)) is None:
            raise Malformed(f"the sort {quoted(written.strip('[]'))} is not declared", offset)
        return sort

    def kind(self, sort: str) -> str:
        return self._kind[sort]

    def above(self, sort: str) -> Sorts:
        """All the sorts that a term of this sort has."""
        if sort not in self._above:
            higher = _reachable(sort, self._supersorts) if sort in self._supersorts else []
            self._above[sort] = frozenset([*higher, self._kind[sort]])
        return self._above[sort]

    def common_subsorts(self, *sorts: str) -> list[str]:
        """The maximal ones. A kind counts as a sort here."""
        common = [s for s in (*self.sorts, *self.maximal) if self.above(s).issuperset(sorts)]
        return [s for s in common if len(self.above(s).intersection(common)) == 1]

    def constant(self, name: str, sort: str) -> Operator:
        """The declared constant with this name in the kind of the sort, or else the numeral."""
        declared = self._by_kinds.get(((name,), Profile((), self.kind(sort))))
        return declared or self._undeclared_numeral(name)

    def numeral(self, text: str) -> Operator | None:
        """With NAT, each positive number is a constant."""
        if self._has_numerals and text.isascii() and text.isdigit() and (name := text.lstrip("0")):
            return self.constant(name, POSITIVE)
        return None

    def _undeclared_numeral(self, digits: str) -> Operator:
        """A numeral is kept only while it is in use. Its symbol has the digits to remake it."""
        if (operator := self._numerals.get(digits)) is None:
            declaration = Declaration((digits,), (), POSITIVE)
            kinds = Profile((), self.kind(POSITIVE))
            operator = Operator(f"n{digits}", declaration, kinds)
            operator.profiles.append(Profile((), POSITIVE))
            self._numerals[digits] = operator
        return operator

    def is_overloaded_on_result(self, operator: Operator) -> bool:
        """Whether another operator differs from this one only in the kind of its result."""
        readings = self._overloads[operator.first.syntax, operator.kinds.domain]
        if not operator.arity and (numeral := self.numeral(operator.name)):
            readings += numeral.name == operator.name and numeral.symbol not in self.operators
        return readings > 1

    def operator(self, tree: Term) -> Operator:
        assert isinstance(tree, App)
        symbol = tree.symbol
        return self.operators.get(symbol) or self._undeclared_numeral(symbol.removeprefix("n"))

    def kind_of(self, tree: Term) -> str:
        if isinstance(tree, Var):
            return self._kind[variable_at(tree).sort]
        return self.operator(tree).kinds.range

    def adopt(self, trees: Sequence[Term], imported: "Signature") -> list[Term]:
        """Converts an imported module's trees to this one's, where kinds may have merged."""
        own: dict[Term, Term] = {}
        for tree in subterms(trees):
            if isinstance(tree, Var):
                name, sort, _ = variable_at(tree)
                own[tree] = leaf_for(Variable(name, self.sort(sort)))
            else:
                theirs = imported.operator(tree)
                *domain, result = map(self.sort, [*theirs.kinds.domain, theirs.kinds.range])
                key = theirs.first.syntax, Profile(tuple(domain), result)
                operator = self._by_kinds.get(key) or self._undeclared_numeral(theirs.name)
                own[tree] = operator(*(own[arg] for arg in tree.args))
        return [own[tree] for tree in trees]

    def modulo_ac(self, trees: Sequence[Term]) -> tuple[Term, ...]:
        """A key that is the same for trees that are equal modulo associativity and commutativity.

        The parser has already flattened associative operators, so this only sorts arguments. Their
        order is arbitrary, so the key must never be shown.
        """
        key: dict[Term, Term] = {}
        for tree in subterms(trees):
            args = [key[arg] for arg in tree.args]
            commutes = args and "comm" in self.operator(tree).attributes
            key[tree] = with_args(tree, sorted(args, key=id) if commutes else args)
        return tuple(key[tree] for tree in trees)


def _reachable(start: str, edges: Mapping[str, Sequence[str]]) -> list[str]:
    found, seen = [start], {start}
    for sort in found:
        new = [other for other in dict.fromkeys(edges[sort]) if other not in seen]
        seen.update(new)
        found += new
    return found
