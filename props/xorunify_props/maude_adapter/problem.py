"""One request: its terms into Maude, and Maude's unifiers back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

from xorunify import ZERO, App, Rule, Term, Var, exp, root
from xorunify_normalize.terms.names import EXP, INV, ROOT, XOR, fresh_names
from xorunify_normalize.terms.term import equations_of, name_of, subterms
from xorunify_props.maude_adapter import bindings
from xorunify_props.maude_adapter.bindings import MaudeTerm, Unifier
from xorunify_props.maude_adapter.module import Vocabulary

Tree: TypeAlias = "dict[str, str] | list[str | Tree]"
Pairs: TypeAlias = Sequence[Sequence[Tree]]
# Each factor of an exponent, with its sign.
Exponent: TypeAlias = list[tuple[Term, bool]]
_Node = TypeVar("_Node")
_Value = TypeVar("_Value")


class Incomplete(Exception):
    """Maude says that its answer is not to be relied on."""


class MaudeProblem:
    """The fields of a request, as terms in a Maude module."""

    def __init__(
        self, equations: Pairs, theory: Mapping[str, Pairs] | None = None, disequations: Pairs = ()
    ) -> None:
        theory = theory or {}
        self._equal, self._unequal = _sides(equations) or [ZERO, ZERO], _sides(disequations)
        self._nodes = subterms(self._equal + self._unequal)
        rules = [Rule(*sides) for sides in equations_of(_sides(theory.get("rules", ())))]
        use, ac = (list(map(str, theory.get(field, ()))) for field in ("use", "ac"))
        self._names = names = Vocabulary(self._nodes, rules, use, ac)
        self._module = bindings.load(names.module())
        self._symbols = {str(symbol): symbol for symbol in self._module.getSymbols()}
        self._variables = {f"V{i}": x for i, x in enumerate(self._nodes) if isinstance(x, Var)}
        self._parsed = {
            x: self._module.parseTerm(f"{alias}:{names.sorts[x.sort]}")
            for alias, x in self._variables.items()
        }
        self._equations = self._pairs(self._equal, self._parsed)

    def solve(self, *, filtered: bool) -> list[Unifier]:
        search = self._module.variant_unify(self._equations, filtered=filtered)
        unifiers = list(search)
        if search.isIncomplete():
            raise Incomplete("Maude may have missed some unifiers")
        if filtered and search.filteringIncomplete():
            raise Incomplete("Maude may have kept redundant unifiers")
        return unifiers

    def read_back(self, unifiers: Iterable[Unifier]) -> list[dict[Var, Term]]:
        """Those that leave the sides of each disequation different, as Maude reduces them."""
        found = ({self._variables[x.getVarName()]: value for x, value in u} for u in unifiers)
        return [self._terms(values) for values in found if self._keeps_apart(values)]

    def _keeps_apart(self, values: Mapping[Var, MaudeTerm]) -> bool:
        for left, right in self._pairs(self._unequal, {**self._parsed, **values}):
            left.reduce()
            right.reduce()
            if left.equal(right):
                return False
        return True

    def _pairs(
        self, sides: Sequence[Term], values: Mapping[Var, MaudeTerm]
    ) -> list[tuple[MaudeTerm, MaudeTerm]]:
        made: dict[Term, MaudeTerm] = {}
        for term in subterms(sides):
            args = [made[arg] for arg in term.args]
            made[term] = values[term] if isinstance(term, Var) else self._applied(term.symbol, args)
        return [(made[left], made[right]) for left, right in equations_of(sides)]

    def _applied(self, symbol: str, args: list[MaudeTerm]) -> MaudeTerm:
        def make(operator: str, *args: MaudeTerm) -> MaudeTerm:
            return self._symbols[operator].makeTerm(args)

        if symbol == XOR:
            return args[0] if len(args) == 1 else make("xor" if args else "zero", *args)
        if symbol in (EXP, ROOT) and symbol in self._names.own:
            exponent = make("factor", args[1]) if self._names.powers else args[1]
            return make("exp", args[0], exponent if symbol == EXP else make("recip", exponent))
        return make(self._names.aliases[symbol], *args)

    def _terms(self, values: Mapping[Var, MaudeTerm]) -> dict[Var, Term]:
        unused = fresh_names("V", {*map(name_of, self._nodes), *self._names.aliases})
        sorts = {alias: sort for sort, alias in self._names.sorts.items()}
        new: dict[str, Var] = {}

        def read(term: MaudeTerm, args: list[Term | Exponent]) -> Term | Exponent:
            if not term.isVariable():
                return self._read(str(term.symbol()), args)
            name, sort = term.getVarName(), str(term.getSort())
            if name not in new:
                new[name] = Var(next(unused), sorts.get(sort))
            # We have no variable for a whole exponent. One factor is as general: a most general
            # unifier holds such a variable only where a free base can absorb it.
            return new[name] if sort in sorts else [(new[name], True)]

        terms = {
            x: _fold(value, lambda t: list(t.arguments()), read) for x, value in values.items()
        }
        return {x: term for x, term in terms.items() if not isinstance(term, list)}

    def _read(self, operator: str, args: list[Term | Exponent]) -> Term | Exponent:
        terms = [arg for arg in args if not isinstance(arg, list)]
        if example := self._names.operators.get(operator):
            return App(example.symbol, *terms, sort=example.sort)
        if operator == "zero":
            return ZERO
        if self._names.powers and operator not in (XOR, INV):
            return _with_factors(
                operator, terms, [f for a in args if isinstance(a, list) for f in a]
            )
        return App(operator, *terms)


def _with_factors(operator: str, terms: list[Term], exponent: Exponent) -> Term | Exponent:
    """Under exponentiation a product is no term, so a power takes its factors one by one."""
    match operator:
        case "factor":
            return [(terms[0], True)]
        case "recip":
            return [(factor, not positive) for factor, positive in exponent]
        case "exp":
            (power,) = terms
            for factor, positive in exponent:
                power = (exp if positive else root)(power, factor)
            return power
    return exponent


def _sides(pairs: Pairs) -> list[Term]:
    def children(tree: Tree) -> list[Tree]:
        return [] if isinstance(tree, dict) else [a for a in tree if not isinstance(a, str)]

    def term(tree: Tree, args: list[Term]) -> Term:
        if isinstance(tree, list):
            return App(str(tree[0]), *args)
        if "var" in tree:
            return Var(tree["var"], tree.get("sort"))
        return App(tree["const"], sort=tree.get("sort"))

    return [_fold(side, children, term) for pair in pairs for side in pair]


def _fold(
    tree: _Node,
    children: Callable[[_Node], list[_Node]],
    combine: Callable[[_Node, list[_Value]], _Value],
) -> _Value:
    """Bottom up, without recursion."""
    order: list[tuple[_Node, int]] = []
    stack = [tree]
    while stack:
        below = children(node := stack.pop())
        order.append((node, len(below)))
        stack += below
    values: list[_Value] = []
    for node, arity in reversed(order):
        first = len(values) - arity
        values[first:] = [combine(node, values[first:])]
    return values[0]
