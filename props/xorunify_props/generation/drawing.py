"""Draws random terms. All choices come from one function, backed by Hypothesis or by a seed."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

from xorunify import ZERO, App, Term, Var
from xorunify_normalize.terms.names import INV, XOR, fresh_names
from xorunify_props.generation.shape import Head, Shape

# Maps n to a number below n. Hypothesis shrinks towards 0, so 0 stands for the simplest choice.
Choose: TypeAlias = Callable[[int], int]

# Some problems use the names that solvers like for fresh variables, to expose capture.
_VARIABLE_NAMES = ("X Y Z U", "X Y Z U", "X Y Z U", "V1 V2 V3 V0", "V1 X1 Z1 V2")
_T = TypeVar("_T")


class Draw:
    """The source of one problem's terms. They are over four variables, and some may be sorted."""

    def __init__(self, shape: Shape, choose: Choose) -> None:
        self.shape = shape
        self.choose = choose
        names = [name for name in self.pick(_VARIABLE_NAMES).split() if name not in shape.symbols]
        spare = fresh_names("W", shape.symbols)
        self.variables = [Var(names[i] if i < len(names) else next(spare)) for i in range(4)]
        for i in range(1, 4 if shape.sorted else 0):
            if choose(3) == 2:
                self.variables[i] = shape.sorted[self.pick(shape.theory.sorts)][0][i]
        # Values that would make a law apply. A planted solution mostly grants these wishes.
        self.wishes: dict[Var, Term] = {}
        sums = [(XOR, 2), (XOR, 2), (XOR, 3)] * shape.xor
        self._heads = [*sums, *[(INV, 1)] * 2 * shape.inv, *shape.heads]

    def pick(self, options: Sequence[_T]) -> _T:
        return options[self.choose(len(options))]

    def one_of(self, *terms: Term) -> Term:
        """`pick`, typed for a mix of variables and applications."""
        return self.pick(terms)

    def term(self, most: int, variables: Sequence[Term] | None = None) -> Term:
        """A term of at most that many symbols."""
        variables = self.variables if variables is None else variables
        heads = [head for head in self._heads if head[1] < most] if most > 1 else []
        if not heads or not self.choose(most + 1):
            zero = [ZERO] * self.shape.xor
            return self.pick([*variables, *variables, *self.shape.constants, *zero])
        symbol, arity = self.pick(heads)
        return App(symbol, *(self.term((most - 1) // arity, variables) for _ in range(arity)))

    def small(self) -> Term:
        return self.term(self.pick([1, 1, 1, 3, max(3, self.shape.max_size // 6)]))

    def variable(self) -> Var:
        return self.pick(self.variables)

    def constant(self) -> Term:
        return self.pick(self.shape.constants or [ZERO])

    def distinct(self, count: int) -> list[Var]:
        """That many variables. The first four are distinct, and then they repeat."""
        start = self.choose(4)
        return [self.variables[(start + i) % 4] for i in range(count)]

    def applied(self, head: Head, inside: Term) -> Term:
        """The head, with the term as one of its arguments."""
        symbol, arity = head
        args = [self.small() for _ in range(arity - 1)]
        args.insert(self.choose(arity), inside)
        return App(symbol, *args)


# A recipe for summands whose sum is hard to make zero. If the flag `half` is set, it gives only
# half of them. They will be set against their own instance, which supplies the partners.
HardSum: TypeAlias = Callable[[Draw, bool], list[Term]]
