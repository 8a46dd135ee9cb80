"""Turns the normalizer's numbered normal forms into terms. Deciding equality needs none of this."""

from collections.abc import Sequence

from xorunify_normalize.direct.normalizer import POWER, PRODUCT, Form, Normalizer
from xorunify_normalize.limits import (
    MAX_POWERS,
    Tick,
    require_few_elements,
    require_few_powers,
    require_small_products,
)
from xorunify_normalize.terms.names import EXP, ROOT, XOR
from xorunify_normalize.terms.order import in_order, ordered, sorted_bag, sorted_product, sorted_sum
from xorunify_normalize.terms.term import Term, application
from xorunify_normalize.theory.theory import Theory, ac_symbols


def normal_forms(terms: Sequence[Term], theory: Theory, tick: Tick) -> list[Term]:
    normalizer = Normalizer(theory, tick)
    roots = normalizer.numbers(terms)
    built: dict[int, Term] = {}
    powers: set[Term] = set()
    elements = factors = 0
    for number in _needed(roots, normalizer.forms, theory):
        tick()
        head, parts = normalizer.forms[number]
        if not isinstance(head, str):
            built[number] = head
        elif head == XOR:
            built[number] = sorted_sum(map(built.__getitem__, parts))
        elif head == POWER:
            built[number] = _tower(built[parts[0]], _counted(parts[1:], built), powers, tick)
        elif head in ac_symbols(theory) and len(parts) > 1:
            require_few_elements(elements := elements + sum(parts[1::2]))
            built[number] = sorted_bag(head, _counted(parts, built))
        elif head in theory.comm:
            built[number] = ordered(head, map(built.__getitem__, parts))
        elif head == PRODUCT:
            require_small_products(factors := factors + sum(map(abs, parts[1::2])))
            built[number] = sorted_product(_counted(parts, built))
        else:
            built[number] = application(head, tuple(map(built.__getitem__, parts)))
    return [built[root] for root in roots]


def _counted(parts: Sequence[int], built: dict[int, Term]) -> dict[Term, int]:
    return {built[k]: n for k, n in zip(parts[::2], parts[1::2], strict=True)}


def _needed(roots: Sequence[int], forms: Sequence[Form], theory: Theory) -> list[int]:
    """The numbers of the roots and all their parts. They ascend, so parts come first."""
    needed = set(roots)
    for number in reversed(range(len(forms))):
        if number in needed:
            head, parts = forms[number]
            if head == POWER:
                parts = (parts[0], *parts[1::2])
            needed.update(parts[::2] if head in (PRODUCT, *ac_symbols(theory)) else parts)
    return sorted(needed)


def _tower(term: Term, exponents: dict[Term, int], powers: set[Term], tick: Tick) -> Term:
    """`powers` collects the nodes of all towers, which are limited."""
    factors = in_order(exponents)
    for symbol, sign in (EXP, 1), (ROOT, -1):
        for factor in factors:
            for _ in range(sign * exponents[factor]):
                tick()
                powers.add(term := application(symbol, (term, factor)))
    require_few_powers(len(powers), MAX_POWERS)
    return term
