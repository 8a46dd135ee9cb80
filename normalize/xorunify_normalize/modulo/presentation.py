"""A theory as rules that converge modulo B, and rewriting with them."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Self, TypeAlias

from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_REWRITES, MAX_VARIANT_NESTING, Tick
from xorunify_normalize.modulo.matching import matchers, may_match
from xorunify_normalize.modulo.nodes import Algebra, Bindings, Equation, Interned, Node
from xorunify_normalize.modulo.translation import read
from xorunify_normalize.modulo.unification import clash
from xorunify_normalize.terms import term as terms
from xorunify_normalize.terms.names import EM, EXP, INV, MULT, PMULT, RECIP, ROOT, XOR
from xorunify_normalize.terms.term import NEUTRAL, ONE, ZERO, Var, exp, inv, mult, recip, root
from xorunify_normalize.theory.free_rewriting import instance
from xorunify_normalize.theory.named import PAIRING, PAIRING_RULES
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory, has_products, once_per_theory, rules_by_head

Step: TypeAlias = tuple[
    Equation, Bindings, Equation
]  # A rule, a matcher, the redex and the result.

X, Y, Z = map(Var, "XYZ")
_BUILT_IN: dict[str, list[terms.Equation]] = {
    XOR: [(X ^ ZERO, X), (X ^ X, ZERO)],
    INV: [(inv(inv(X)), X)],
}
# Lankford's presentation of an abelian group keeps all divisors under one recip. With one recip for
# each divisor, as `normalize` has it, recip(X) would have infinitely many variants.
_DIFFIE_HELLMAN: dict[str, list[terms.Equation]] = {
    MULT: [
        (mult(X, ONE), X),
        (mult(X, recip(X)), ONE),
        (mult(recip(X), recip(Y)), recip(mult(X, Y))),
        (mult(recip(mult(X, Y)), Y), recip(X)),
    ],
    RECIP: [(recip(ONE), ONE), (recip(recip(X)), X), (recip(mult(recip(X), Y)), mult(X, recip(Y)))],
    EXP: [(exp(X, ONE), X), (exp(exp(X, Y), Z), exp(X, mult(Y, Z))), (exp(NEUTRAL, X), NEUTRAL)],
    ROOT: [(root(X, Y), exp(X, recip(Y)))],
}
_PAIRING = {
    f: [(r.left, r.right) for r in PAIRING_RULES if terms.name_of(r.left) == f] for f in (PMULT, EM)
}


@once_per_theory
def _prepared(theory: Theory) -> tuple[Interned, dict[str, list[Equation]]]:
    return {}, {}


class Presentation:
    def __init__(self, algebra: Algebra, on_step: Callable[[Step], None] | None = None) -> None:
        self.algebra, self._on_step, theory = algebra, on_step, algebra.theory
        self._laws, self._stated = _BUILT_IN, rules_by_head(theory)
        if has_products(theory):
            self._laws = _BUILT_IN | _DIFFIE_HELLMAN | (_PAIRING if PAIRING in theory.use else {})
        self._rules: dict[str, list[Equation]] = {}
        self._normal: dict[Node, Node] = {}
        self._remaining = 0

    @classmethod
    def of(cls, theory: Theory, tick: Tick, on_step: Callable[[Step], None] | None = None) -> Self:
        """In a new algebra, which starts with the nodes of the rules. Those are built only once.

        Computations share nothing else, or the order of an answer would depend on earlier ones.
        """
        nodes, rules = _prepared(theory)
        if not rules:
            first = cls(Algebra(theory, tick))
            found = {head: first.rules(head) for head in (*first._laws, *first._stated)}
            nodes |= first.algebra.interned
            rules |= found
        new = cls(Algebra(theory, tick), on_step)
        new.algebra.interned |= nodes
        new._rules |= rules
        return new

    def rules(self, head: str) -> list[Equation]:
        """The rules that rewriting and narrowing try, with the extensions that they need."""
        if (found := self._rules.get(head)) is None:
            if head not in self._laws and head not in self._stated:
                return []
            own = [self._read(sides) for sides in self._laws.get(head, ())]
            own += (sides for rule in self._stated.get(head, ()) for sides in self.sides(rule))
            found = self._rules[head] = self._extended(own) if head in self.algebra.ac else own
        return found

    def every(self) -> list[Equation]:
        """All rules as they are stated, the built-in ones too."""
        built_in = (self._read(sides) for laws in self._laws.values() for sides in laws)
        stated = (rule for rules in self._stated.values() for rule in rules)
        return [*built_in, *(sides for rule in stated for sides in self.sides(rule))]

    def sides(self, rule: Rule) -> Iterator[Equation]:
        """A rule holds modulo inv(inv(X)) = X, so it stands for each of its variants under that."""
        inverses = [t for t in terms.subterms([rule.left, rule.right]) if _inverts_variable(t)]
        for values in product(*((t.args[0], t) for t in inverses)):
            keys = {t.args[0]: value for t, value in zip(inverses, values, strict=True)}
            yield self._read((instance(rule.left, keys), instance(rule.right, keys)))

    def _read(self, sides: terms.Equation) -> Equation:
        left, right = read(self.algebra, sides, {})
        return left, right

    def extension(self, rule: Equation) -> Equation | None:
        """The rule l + Z -> r + Z, by which a rule with an AC head applies to part of a sum."""
        (left, right), apply = rule, self.algebra.apply
        if left.symbol not in self.algebra.ac:
            return None
        rest = self.algebra.fresh(left.mask)
        return apply(left.symbol, (left, rest)), apply(left.symbol, (right, rest))

    def _extended(self, rules: list[Equation]) -> list[Equation]:
        """Adds extensions, and drops what they cover, such as X + X + Y -> Y in a Maude module."""
        needed = {r: e for r in rules if not _absorbs(r[0]) and (e := self.extension(r))}
        kept = (r for r in rules if not any(self.covers(e, r[0]) for e in needed.values()))
        return [sides for rule in kept for sides in (rule, needed.get(rule)) if sides]

    def covers(self, rule: Equation, node: Node) -> bool:
        return next(matchers(self.algebra, [(rule[0], node)]), None) is not None

    def narrowing(self, node: Node) -> list[Equation]:
        """The rules whose left sides may unify with the node, once they are renamed apart."""
        return [rule for rule in self.rules(node.symbol) if not clash(self.algebra, node, rule[0])]

    def step(self, node: Node) -> Node | None:
        """The result of rewriting once at the top, or None if no rule applies there."""
        for rule in self.rules(node.symbol):
            if not may_match(rule[0], node):
                continue
            for matcher in matchers(self.algebra, [(rule[0], node)]):
                (result,) = self.algebra.instances(rule[1:], matcher)
                if self._on_step:
                    self._on_step((rule, matcher, (node, result)))
                return result
        return None

    def normal_form(self, node: Node) -> Node:
        """Rewrites innermost first. Rules that loop end in a LimitError."""
        self._remaining = MAX_REWRITES
        return self._normal.get(node) or self._normalized(node, 0)

    def _normalized(self, node: Node, depth: int) -> Node:
        current = node
        while (normal := self._normal.get(current)) is None:
            if not self._remaining or depth > MAX_VARIANT_NESTING:
                raise LimitError(
                    f"rewriting does not end within {MAX_REWRITES:,} steps and a nesting of "
                    f"{MAX_VARIANT_NESTING}, so the rules may loop"
                )
            args = tuple(
                [self._normal.get(a) or self._normalized(a, depth + 1) for a in current.args]
            )
            redex = current if args == current.args else self.algebra.apply(current.symbol, args)
            if (result := self.step(redex)) is None:
                self._normal[redex] = redex
            else:
                self._remaining -= 1
            current = result or redex
        self._normal[node] = normal
        return normal


def _inverts_variable(term: terms.Term) -> bool:
    """A sorted variable stands for a name, and so for no inverse."""
    return terms.name_of(term) == INV and isinstance(term.args[0], Var) and not term.args[0].sort


def _absorbs(left: Node) -> bool:
    """Whether some member is an unsorted variable that occurs once, and so can take the rest."""
    unsorted = (x for x in left.args if x.is_open and x.sort is None)
    return any(sum(bool(arg.mask & x.mask) for arg in left.args) == 1 for x in unsorted)
