"""Gives the terms of one request to Maude, and reads Maude's unifiers back."""

from collections.abc import Iterable, Mapping, Sequence

from xorunify import ZERO, Rule, Term, Var
from xorunify_normalize.terms.names import EXP, ROOT, XOR
from xorunify_normalize.terms.term import equations_of, name_of, subterms
from xorunify_props.maude_adapter import bindings
from xorunify_props.maude_adapter.answers import read_unifier
from xorunify_props.maude_adapter.bindings import MaudeTerm, Unifier
from xorunify_props.maude_adapter.module import Vocabulary
from xorunify_props.maude_adapter.trees import Pairs, sides


class Incomplete(Exception):
    """Maude says that its answer is not to be relied on."""


class MaudeProblem:
    """The fields of a request, as terms in a Maude module."""

    def __init__(
        self, equations: Pairs, theory: Mapping[str, Pairs] | None = None, disequations: Pairs = ()
    ) -> None:
        theory = theory or {}
        self._equal, self._unequal = sides(equations) or [ZERO, ZERO], sides(disequations)
        self._nodes = subterms(self._equal + self._unequal)
        rules = [Rule(*pair) for pair in equations_of(sides(theory.get("rules", ())))]
        use, ac, comm = (list(map(str, theory.get(key, ()))) for key in ("use", "ac", "comm"))
        self._names = names = Vocabulary(self._nodes, rules, use, ac, comm)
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
        """Converts those unifiers under which the sides of each disequation reduce differently."""
        found = ({self._variables[x.getVarName()]: value for x, value in u} for u in unifiers)
        taken = {*map(name_of, self._nodes), *self._names.aliases}
        return [
            read_unifier(values, self._names, taken)
            for values in found
            if self._keeps_apart(values)
        ]

    def _keeps_apart(self, values: Mapping[Var, MaudeTerm]) -> bool:
        for left, right in self._pairs(self._unequal, {**self._parsed, **values}):
            left.reduce()
            right.reduce()
            if left.equal(right):
                return False
        return True

    def _pairs(
        self, terms: Sequence[Term], values: Mapping[Var, MaudeTerm]
    ) -> list[tuple[MaudeTerm, MaudeTerm]]:
        made: dict[Term, MaudeTerm] = {}
        for term in subterms(terms):
            args = [made[arg] for arg in term.args]
            made[term] = values[term] if isinstance(term, Var) else self._applied(term.symbol, args)
        return [(made[left], made[right]) for left, right in equations_of(terms)]

    def _applied(self, symbol: str, args: list[MaudeTerm]) -> MaudeTerm:
        def make(operator: str, *args: MaudeTerm) -> MaudeTerm:
            return self._symbols[operator].makeTerm(args)

        if symbol == XOR:
            return args[0] if len(args) == 1 else make("xor" if args else "zero", *args)
        if symbol in (EXP, ROOT) and symbol in self._names.own:
            exponent = make("factor", args[1]) if self._names.powers else args[1]
            return make("exp", args[0], exponent if symbol == EXP else make("recip", exponent))
        return make(self._names.aliases[symbol], *args)
