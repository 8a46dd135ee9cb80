"""A theory as rules that converge modulo B, and rewriting with them."""

from collections.abc import Iterator
from itertools import product

from xorunify.rewriting.matching import matchers
from xorunify.rewriting.nodes import Algebra, Equation, Node
from xorunify.rewriting.translation import read
from xorunify_normalize.terms import term as terms
from xorunify_normalize.terms.names import EXP, INV, MULT, RECIP, ROOT, XOR
from xorunify_normalize.terms.term import NEUTRAL, ONE, ZERO, Var, exp, inv, mult, recip, root
from xorunify_normalize.theory.free_rewriting import instance
from xorunify_normalize.theory.theory import has_products, rules_by_symbol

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


class Presentation:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self._laws = _BUILT_IN | _DIFFIE_HELLMAN if has_products(algebra.theory) else _BUILT_IN
        self._rules: dict[str, list[Equation]] = {}
        self._normal: dict[Node, Node] = {}

    def rules(self, head: str) -> list[Equation]:
        if head not in self._rules:
            stated = self._laws.get(head) or self._of_the_user(head)
            self._rules[head] = [rule for sides in stated for rule in self._extended(sides)]
        return self._rules[head]

    def _of_the_user(self, head: str) -> Iterator[terms.Equation]:
        """A rule holds modulo inv(inv(X)) = X, so it stands for each of its variants under that."""
        for rule in rules_by_symbol(self.algebra.theory).get(head, ()):
            inverses = [t for t in terms.subterms([rule.left, rule.right]) if _inverts_variable(t)]
            for values in product(*((t.args[0], t) for t in inverses)):
                keys = {t.args[0]: value for t, value in zip(inverses, values, strict=True)}
                yield instance(rule.left, keys), instance(rule.right, keys)

    def _extended(self, sides: terms.Equation) -> Iterator[Equation]:
        """Yields the rule, and its extension l + Z -> r + Z if it could apply to part of a sum."""
        left, right = read(self.algebra, sides, {})
        yield left, right
        if left.symbol in self.algebra.ac and not any(_absorbs(x, left) for x in left.args):
            rest, apply = self.algebra.fresh(left.mask), self.algebra.apply
            yield apply(left.symbol, (left, rest)), apply(left.symbol, (right, rest))

    def step(self, node: Node) -> Node | None:
        """The result of rewriting once at the top, or None if no rule applies there."""
        for left, right in self.rules(node.symbol):
            for matcher in matchers(self.algebra, [(left, node)]):
                return self.algebra.instances([right], matcher)[0]
        return None

    def normal_form(self, node: Node) -> Node:
        """Rewrites innermost first."""
        current = node
        while (normal := self._normal.get(current, None if current.args else current)) is None:
            redex = self.algebra.apply(current.symbol, list(map(self.normal_form, current.args)))
            if (current := self.step(redex) or redex) is redex:
                self._normal[redex] = redex
        self._normal[node] = normal
        return normal


def _inverts_variable(term: terms.Term) -> bool:
    return terms.name_of(term) == INV and isinstance(term.args[0], Var)


def _absorbs(member: Node, left: Node) -> bool:
    """Whether the member is a variable that occurs once, and so can take the rest of a sum."""
    return member.is_open and sum(bool(arg.mask & member.mask) for arg in left.args) == 1
