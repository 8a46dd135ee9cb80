"""The sorts, kinds, operators and variables of a module, with those that it imports.

A *tree* is a Term over numbered names, which the signature turns into operators and variables.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from xorunify.maude.language.declarations import HOLE, Declaration, Declarations
from xorunify.maude.language.prelude import BUILT_IN, POSITIVE, SUCCESSOR, UNIVERSAL
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.tokens import SPECIAL, quoted
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms, variables, with_args

MAX_SORTS = 1000


class Profile(NamedTuple):
    domain: tuple[str, ...]
    range: str


@dataclass(eq=False)
class Operator:
    """All declarations of one name on the same kinds. Calling it builds a tree."""

    symbol: str
    first: Declaration
    kinds: Profile
    profiles: list[Profile] = field(default_factory=list)

    def __call__(self, *args: Term) -> Term:
        return App(self.symbol, *args)

    def __str__(self) -> str:
        return quoted(self.name)

    @property
    def name(self) -> str:
        """The one token of its prefix form."""
        return _prefix_name(self.first.syntax)

    @property
    def arity(self) -> int:
        return len(self.kinds.domain)

    @property
    def attributes(self) -> Mapping[str, tuple[str, ...]]:
        return self.first.attributes


def _prefix_name(syntax: Sequence[str]) -> str:
    def escaped(before: str, part: str) -> bool:
        return part in SPECIAL or (part != HOLE and before != HOLE and before not in SPECIAL)

    return "".join("`" * escaped(before, part) + part for before, part in pairwise([HOLE, *syntax]))


class Variable(NamedTuple):
    """One that `is_fixed` stands in a subject, to match or to reduce, where it is a constant."""

    name: str
    sort: str
    is_fixed: bool = False


class Signature:
    """A kind counts as the greatest sort of its component, and is named by its maximal sorts."""

    def __init__(self, modules: Sequence[Declarations], tick: Tick) -> None:
        """The module itself comes last. Only its own variables are visible."""
        self._supersorts: dict[str, list[str]] = {s: [] for m in modules for s in m.sorts}
        if len({s for m in modules if not m.is_prelude for s in m.sorts}) > MAX_SORTS:
            raise Refusal(f"the module has more than the limit of {MAX_SORTS:,} sorts")
        self._kind: dict[str, str] = {}
        self._above: dict[str, frozenset[str]] = {}
        self.maximal: dict[str, list[str]] = {}  # For each kind.
        self._order_sorts(modules)
        self.operators: dict[str, Operator] = {}
        self._by_kinds: dict[tuple[tuple[str, ...], Profile], Operator] = {}
        for declaration in (d for module in modules for d in module.operators):
            tick()
            self._declare(declaration)
        self._has_numerals = any(m.is_prelude and POSITIVE in m.sorts for m in modules)
        self._trees: dict[Variable, Var] = {}
        self._variables: dict[Term, Variable] = {}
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

    @property
    def sorts(self) -> Iterable[str]:
        return self._supersorts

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

    def above(self, sort: str) -> frozenset[str]:
        """All the sorts that a term of this sort has."""
        if sort not in self._above:
            higher = _reachable(sort, self._supersorts) if sort in self._supersorts else []
            self._above[sort] = frozenset([*higher, self._kind[sort]])
        return self._above[sort]

    def common_subsort(self, *sorts: str) -> str | None:
        return next((sort for sort in self.sorts if self.above(sort).issuperset(sorts)), None)

    def tree(self, variable: Variable) -> Var:
        if variable not in self._trees:
            self._trees[variable] = Var(f"v{len(self._trees)}")
            self._variables[self._trees[variable]] = variable
        return self._trees[variable]

    def variable(self, tree: Term) -> Variable:
        return self._variables[tree]

    def unfixed(self, tree: Term) -> Term:
        free = {x: self.tree(self.variable(x)._replace(is_fixed=False)) for x in variables([tree])}
        return substitute(free, [tree])[0]

    def constant(self, name: str, sort: str) -> Operator:
        """It is declared if it is new."""
        key = (name,), Profile((), self.kind(sort))
        if key not in self._by_kinds:
            self._declare(Declaration((name,), (), sort))
        return self._by_kinds[key]

    def numeral(self, text: str) -> Operator | None:
        """With NAT, each positive number is a constant."""
        if self._has_numerals and text.isascii() and text.isdigit() and (name := text.lstrip("0")):
            return self.constant(name, POSITIVE)
        return None

    def operator(self, tree: Term) -> Operator:
        return self.operators[name_of(tree)]

    def kind_of(self, tree: Term) -> str:
        if isinstance(tree, Var):
            return self._kind[self._variables[tree].sort]
        return self.operators[tree.symbol].kinds.range

    def adopt(self, trees: Sequence[Term], imported: "Signature") -> list[Term]:
        """Trees of an imported module as trees of this one, where kinds may have merged."""
        own: dict[Term, Term] = {}
        for tree in subterms(trees):
            if isinstance(tree, Var):
                name, sort, _ = imported.variable(tree)
                own[tree] = self.tree(Variable(name, self.sort(sort)))
            else:
                theirs = imported.operator(tree)
                *domain, result = map(self.sort, [*theirs.kinds.domain, theirs.kinds.range])
                self.numeral(theirs.name)  # It may be new here.
                operator = self._by_kinds[theirs.first.syntax, Profile(tuple(domain), result)]
                own[tree] = operator(*(own[arg] for arg in tree.args))
        return [own[tree] for tree in trees]

    def modulo_ac(self, trees: Sequence[Term]) -> tuple[Term, ...]:
        """A key that is the same for trees that differ in the order of commutative arguments.

        The parser has flattened associative ones. The order is arbitrary, so it is never shown.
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
