"""The table of cases: for each law, what a symbol can give when its arguments are normal.

A case is some equations and a value. The cases of f(a1, ..., an) are complete: whenever an instance
of the arguments is normal, it extends to a solution of the equations of some case, modulo B, which
turns that case's value into the normal form of the whole. New variables avoid the mask `used`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import TypeAlias

from xorunify_normalize.limits import require_few_parts
from xorunify_normalize.modulo.nodes import ZERO, Algebra, Equation, Node, Row, members
from xorunify_normalize.modulo.presentation import Presentation
from xorunify_normalize.modulo.sharing import distributions, minimal_solutions
from xorunify_normalize.modulo.unification import clash, unifiers
from xorunify_normalize.terms.names import EXP, FIXED, MULT, RECIP, UNIT, XOR

Case: TypeAlias = tuple[list[Equation], Node]
Factor: TypeAlias = tuple[Node, int]  # With 1 if it is above the line, and with -1 if below.


def of_rules(rules: Presentation, node: Node, used: int) -> Iterator[Case]:
    """The node is irreducible, or it unifies with a left side."""
    yield [], node
    for rule in rules.narrowing(node):
        left, right = rules.algebra.renamed(rule, used)
        yield [(node, left)], right


def of_variants(algebra: Algebra, args: Row, variants: Iterable[Row], used: int) -> Iterator[Case]:
    """The arguments are those of a variant of f(X1, ..., Xn)."""
    for variant in variants:
        if not any(clash(algebra, s, t) for s, t in zip(args, variant, strict=False)):
            *patterns, value = algebra.renamed(variant, used)
            yield list(zip(args, patterns, strict=True)), value


def of_sum(algebra: Algebra, args: Row, used: int) -> Iterator[Case]:
    """Each summand of a member stays in the result, or cancels against one of another member.

    So there is a part for each pair among the members and the result, which has the last slot.
    """
    zero = algebra.constant(ZERO)
    sums = [members(arg, XOR) for arg in args if arg is not zero]
    slots = [x for x, count in Counter(x for xs in sums for x in xs).items() if count % 2]
    require_few_parts(len(slots) ** 2 // 2)
    homes = [{n for n, xs in enumerate(sums) if x in xs} for x in slots]
    singles, result = {i: x for i, x in enumerate(slots) if not x.is_open}, len(slots)
    parts = [
        (i, j)
        for i, j in combinations(range(result + 1), 2)
        if j == result
        or (homes[i].isdisjoint(homes[j]) and _may_share(algebra, slots[i], slots[j]))
    ]
    not_zero = [i for i, home in enumerate(homes) if any(sums[n][1:] for n in home)]
    for shares, equal in distributions(algebra, parts, singles, not_zero, result + 1, used):
        *values, value = [algebra.apply(XOR, share) if share else zero for share in shares]
        sums_of_parts = [(x, total) for x, total in zip(slots, values, strict=True) if x.is_open]
        yield [*equal, *sums_of_parts], value


def of_product(algebra: Algebra, args: Sequence[Factor], used: int) -> Iterator[Case]:
    """A member has a slot for its factors above the line, and may have one for those below.

    The result has the last two slots. The parts solve the equation on how often one factor occurs.
    """
    products = [factors(arg) for arg, _ in args]
    counts: Counter[Node] = Counter()
    for (_, sign), found in zip(args, products, strict=True):
        for x, side in found:
            counts[x] += sign * side
    # A member beside or under a recip has nothing below the line, or its argument were reducible.
    whole = {x for found in products if any(side < 0 for _, side in found) for x, _ in found}
    sides = [(x, side) for x in counts if counts[x] for side in (1, -1)]
    slots = [(x, side) for x, side in sides if side > 0 or (x.is_open and x not in whole)]
    require_few_parts(len(slots) ** 2 // 2)
    singles, result = {i: x for i, (x, _) in enumerate(slots) if not x.is_open}, len(slots)
    apart = {(result, result + 1), *_apart(algebra, slots, products)}
    coefficients = [*(counts[x] * side for x, side in slots), -1, 1]
    parts = minimal_solutions(coefficients, apart, algebra.tick)
    not_one = [i for i, (x, _) in enumerate(slots) if x in whole]
    split = [(x, i, x not in whole) for i, (x, side) in enumerate(slots) if x.is_open and side > 0]
    for shares, equal in distributions(algebra, parts, singles, not_one, result + 2, used):
        values = [(x, _fraction(algebra, *shares[i : i + 1 + two])) for x, i, two in split]
        yield [*equal, *values], _fraction(algebra, *shares[result:])


def of_power(algebra: Algebra, base: Node, args: Sequence[Factor], used: int) -> Iterator[Case]:
    """The base is neutral, or a power whose exponent joins the product, or neither."""
    if base.symbol not in (EXP, FIXED):
        for equations, exponent in of_product(algebra, args, used):
            yield equations, _power(algebra, base, exponent)
    if base.symbol == FIXED or base.is_open:
        yield [(base, algebra.constant(FIXED))], algebra.constant(FIXED)
    if base.symbol == EXP or base.is_open:
        inner = algebra.fresh(used)
        inner, exponent = base.args or (inner, algebra.fresh(used | inner.mask))
        power, used = algebra.apply(EXP, (inner, exponent)), used | inner.mask | exponent.mask
        for equations, total in of_product(algebra, [(exponent, 1), *args], used):
            yield [(base, power), *equations], _power(algebra, inner, total)


def factors(node: Node) -> list[Factor]:
    """The factors of a normal form."""
    found: list[Factor] = []
    for x in members(node, MULT) if node.symbol != UNIT else ():
        found += [(y, -1) for y in members(x.args[0], MULT)] if x.symbol == RECIP else [(x, 1)]
    return found


def _power(algebra: Algebra, base: Node, exponent: Node) -> Node:
    return base if exponent.symbol == UNIT else algebra.apply(EXP, (base, exponent))


def _fraction(algebra: Algebra, above: list[Node], below: Sequence[Node] = ()) -> Node:
    if below:
        above = [*above, algebra.apply(RECIP, (algebra.apply(MULT, below),))]
    return algebra.apply(MULT, above) if above else algebra.constant(UNIT)


def _apart(
    algebra: Algebra, slots: Sequence[Factor], products: Iterable[list[Factor]]
) -> Iterator[tuple[int, int]]:
    """The pairs of slots that hold no factor in common. A normal argument has nothing to cancel."""
    places: defaultdict[Node, dict[int, int]] = defaultdict(dict)
    for number, found in enumerate(products):
        for x, side in found:
            places[x][number] = side
    for (i, (x, s)), (j, (y, t)) in product(enumerate(slots), repeat=2):
        algebra.tick()
        if i == j and not x.is_open:
            yield i, j
        elif i < j:
            cancel = any(s * side == -t * places[y].get(n, 0) for n, side in places[x].items())
            if cancel or not _may_share(algebra, x, y):
                yield i, j


def _may_share(algebra: Algebra, x: Node, y: Node) -> bool:
    return x.is_open or y.is_open or next(unifiers(algebra, [(x, y)], 0), None) is not None
