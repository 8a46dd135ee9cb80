"""The ways in which multisets can share their elements.

Each multiset has a numbered *slot*. A *part* lists slots, perhaps repeatedly, and stands for the
elements that occur in just those. A *single* is a slot that holds exactly one known element.
"""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, islice
from operator import or_
from typing import TypeAlias

from xorunify_normalize.limits import MAX_VARIANTS, Tick, require_few_parts, require_few_variants
from xorunify_normalize.modulo.nodes import Algebra, Equation, Node

Part: TypeAlias = tuple[int, ...]


def minimal_solutions(
    coefficients: Sequence[int], apart: Container[tuple[int, int]], tick: Tick
) -> list[Part]:
    """Solves c1 x1 + ... + cn xn = 0 in natural numbers, by Fortenbacher's completion.

    A solution holds slot i as often as xi says. None holds two slots i <= j that are `apart`.
    """
    found: list[Part] = []
    totals: dict[Part, int] = {(i,): c for i, c in enumerate(coefficients) if c > 0}
    while totals:
        smaller, longer = list(map(Counter, found)), {}
        for part, total in totals.items():
            for i, c in enumerate(coefficients):
                if c * total < 0 and not any((min(i, j), max(i, j)) in apart for j in part):
                    tick()
                    if not (smaller and any(map(Counter((*part, i)).__ge__, smaller))):
                        longer[tuple(sorted((*part, i)))] = total + c
            require_few_parts(len(found) + len(longer))
        found += [part for part, total in longer.items() if not total]
        totals = {part: total for part, total in longer.items() if total}
    return sorted(found)


def distributions(
    algebra: Algebra,
    parts: Sequence[Part],
    singles: Mapping[int, Node],
    required: Iterable[int],
    slots: int,
    used: int,
) -> Iterator[tuple[list[list[Node]], list[Equation]]]:
    """For each choice of parts, yields what each slot holds, and which singles must be equal.

    A choice gives each single exactly one part, and each required slot at least one. A part holds
    the element of its singles, or else a variable that is not in the mask `used`.
    """
    # The parts of one single come together, so that a wrong choice for it shows at once.
    parts = sorted(parts, key=lambda part: next((i for i in part if i in singles), slots))
    choices = partial(_choices, list(map(_mask, parts)), _mask(singles), _mask(required))
    if len(parts) >= MAX_VARIANTS.bit_length():  # Counting them first makes a refusal quick.
        require_few_variants(sum(1 for _ in islice(choices(algebra.tick), MAX_VARIANTS + 1)))
    contents: list[Node] = []
    for part in parts:
        algebra.tick()
        contents.append(next((singles[i] for i in part if i in singles), algebra.fresh(used)))
        used |= contents[-1].mask
    for choice in choices(algebra.tick):
        shares: list[list[Node]] = [[] for _ in range(slots)]
        for index in choice:
            for slot in parts[index]:
                shares[slot].append(contents[index])
        yield shares, [(x, shares[i][0]) for i, x in singles.items() if x is not shares[i][0]]


def _choices(parts: list[int], singles: int, required: int, tick: Tick) -> Iterator[Part]:
    """Decides on one part after the other, while the remaining ones can still fill every slot."""
    remaining = [*accumulate(reversed(parts), or_, initial=0)][::-1]
    stack: list[tuple[int, Part, int]] = [(0, (), 0)]
    while stack:
        index, chosen, filled = stack.pop()
        if (singles | required) & ~(filled | remaining[index]):
            tick()
        elif index == len(parts):
            tick()
            yield chosen
        else:
            if not parts[index] & filled & singles:
                stack.append((index + 1, (*chosen, index), filled | parts[index]))
            stack.append((index + 1, chosen, filled))


def _mask(slots: Iterable[int]) -> int:
    return sum(1 << slot for slot in set(slots))
