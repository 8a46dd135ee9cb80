"""A theory as a Maude module. Names are replaced by numbers, so any name is safe."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from xorunify import ZERO, App, Rule, Term, Var, inv
from xorunify_normalize.terms.names import INV, ROOT, UNION, XOR
from xorunify_normalize.terms.term import name_of, subterms
from xorunify_normalize.theory.named import (
    DIFFIE_HELLMAN,
    EXPONENTIATION,
    MULTISETS,
    OWN_SYMBOLS,
    PAIRING,
)
from xorunify_normalize.theory.theory import PLAIN
from xorunify_props.generation.rewriting import simplified

# The second equation extends the first to longer sums, as variant narrowing modulo AC requires.
_XOR = """
  sort T .
  op zero : -> T .
  op xor : T T -> T [assoc comm] .
  op inv : T -> T .
  vars X Y : T .
  eq xor(X, X) = zero [variant] .
  eq xor(X, X, Y) = Y [variant] .
  eq xor(X, zero) = X [variant] .
  eq inv(inv(X)) = X [variant] .
"""

# Of the ways to orient the axioms of an abelian group, Lankford's has finitely many variants.
# With the two laws of powers and `_NEUTRAL`, these are the 13 equations that Tamarin gives Maude.
_GROUP = """
  op one : -> {sort} .
  op recip : {sort} -> {sort} .
  op mult : {sort} {sort} -> {sort} [assoc comm] .
  op exp : T {sort} -> T .
  vars E F G : {sort} .
  eq mult(E, one) = E [variant] .
  eq mult(E, recip(E)) = one [variant] .
  eq mult(E, recip(E), F) = F [variant] .
  eq recip(one) = one [variant] .
  eq recip(recip(E)) = E [variant] .
  eq recip(mult(recip(E), F)) = mult(E, recip(F)) [variant] .
  eq mult(recip(E), recip(F)) = recip(mult(E, F)) [variant] .
  eq mult(recip(E), recip(F), G) = mult(recip(mult(E, F)), G) [variant] .
  eq mult(recip(mult(E, F)), F) = recip(E) [variant] .
  eq mult(recip(mult(E, F)), F, G) = mult(recip(E), G) [variant] .
  eq exp(X, one) = X [variant] .
  eq exp(exp(X, E), F) = exp(X, mult(E, F)) [variant] .
"""
_NEUTRAL = "op neutral : -> T . eq exp(neutral, E) = neutral [variant] ."
_PAIRING = """
  op pmult : T T -> T .
  op em : T T -> T [comm] .
  eq pmult(one, X) = X [variant] .
  eq pmult(E, pmult(F, X)) = pmult(mult(E, F), X) [variant] .
  eq em(X, pmult(E, Y)) = exp(em(X, Y), E) [variant] .
"""
# Under exponentiation, the group is the free one over the messages, which `factor` embeds.
_EXPONENTS = "sort Exponent . op factor : T -> Exponent ."


class Vocabulary:
    """Maude's names for the sorts and symbols of the given terms and theory.

    `own` holds the symbols that have equations here, and keep their names.
    """

    def __init__(
        self,
        nodes: Sequence[Term],
        rules: Sequence[Rule],
        use: Sequence[str],
        ac: Sequence[str],
        comm: Sequence[str] = (),
    ) -> None:
        self.powers, self.products = EXPONENTIATION in use, DIFFIE_HELLMAN in use
        self._ac = {*ac, *[UNION] * (MULTISETS in use)}
        self._comm, self._has_pairing = comm, PAIRING in use
        self._rules = [
            form for rule in rules for v in _variants(rule) for form in self._extended(v)
        ]
        in_rules = subterms(side for rule in rules for side in (rule.left, rule.right))
        sorts = dict.fromkeys(term.sort for term in (*nodes, *in_rules) if term.sort is not None)
        self.sorts: dict[str | None, str] = {None: "T"} | {s: f"S{i}" for i, s in enumerate(sorts)}
        self.own = {XOR, INV, *(name_of(t) for name in use for t in OWN_SYMBOLS.get(name, ()))}
        examples = {t.symbol: t for t in [*in_rules, *nodes] if isinstance(t, App)}
        others = [term for symbol, term in examples.items() if symbol not in self.own]
        self.operators = {f"op{i}": term for i, term in enumerate(others)}
        self.aliases = {symbol: symbol for symbol in self.own}
        self.aliases |= {term.symbol: alias for alias, term in self.operators.items()}

    def module(self) -> str:
        lines = [_XOR]
        lines += [_EXPONENTS, _GROUP.format(sort="Exponent")] * self.powers
        lines += [_GROUP.format(sort="T"), _NEUTRAL] * self.products
        lines += [_PAIRING] * self._has_pairing
        lines += [f"sort {s} . subsort {s} < T ." for s in self.sorts.values() if s != "T"]
        lines += [f"op {alias} : {self._rank(term)} ." for alias, term in self.operators.items()]
        return "\n".join([*lines, *map(self._equation, self._rules)])

    def _rank(self, term: App) -> str:
        if term.symbol in self._ac:
            return "T T -> T [assoc comm]"
        if term.symbol in self._comm:
            return "T T -> T [comm]"
        return f"{'T ' * len(term.args)}-> {self.sorts[term.sort]}"

    def _extended(self, rule: Rule) -> list[Rule]:
        """Maude narrows part of an AC term only by a rule that has a variable for the rest."""
        if (head := name_of(rule.left)) not in self._ac:
            return [rule]
        return [rule, Rule(*(App(head, side, Var("Rest'")) for side in (rule.left, rule.right)))]

    def _equation(self, rule: Rule) -> str:
        text: dict[Term, str] = {}
        for term in subterms([rule.left, rule.right]):
            if isinstance(term, Var):
                text[term] = f"R{len(text)}:{self.sorts[term.sort]}"
            elif term is ZERO:
                text[term] = "zero"
            elif term.symbol == ROOT and ROOT in self.own:
                text[term] = f"exp({text[term.args[0]]}, recip({text[term.args[1]]}))"
            else:
                args = ", ".join(text[arg] for arg in term.args)
                text[term] = self.aliases[term.symbol] + f"({args})" * bool(args)
        return f"eq {text[rule.left]} = {text[rule.right]} [variant] ."


def _variants(rule: Rule) -> Iterator[Rule]:
    """The rule's variants under inv(inv(K)) = K, since Maude does not match modulo that law."""
    inverted = (term.args[0] for term in subterms([rule.left]) if name_of(term) == INV)
    keys = [key for key in inverted if isinstance(key, Var) and key.sort is None]
    for chosen in (c for count in range(len(keys) + 1) for c in combinations(keys, count)):
        yield Rule(*simplified([rule.left, rule.right], PLAIN, {key: inv(key) for key in chosen}))
