"""Normal forms without the e-graph, whose query costs more than a small search. Not trusted."""

from collections.abc import Sequence

from xorunify.guided.kinds import exponents
from xorunify.guided.kinds.bags import joined
from xorunify.guided.kinds.destructors import applied
from xorunify.guided.kinds.powers.trial import raised
from xorunify.guided.kinds.products.trial import multiplied
from xorunify.guided.sums import total
from xorunify_normalize.limits import (
    Tick,
    require_few_elements,
    require_few_summands,
    require_small_products,
)
from xorunify_normalize.terms.names import EXP, MULT, XOR
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms
from xorunify_normalize.theory.theory import (
    Theory,
    has_products,
    is_bag,
    is_power,
    is_product,
    rules_by_symbol,
)


def evaluated(terms: Sequence[Term], theory: Theory, tick: Tick) -> list[Term]:
    nodes, rules = subterms(terms), rules_by_symbol(theory)
    # A power that serves only as a base is read with the one above it, so that a tower is linear.
    needed = {*terms, *(arg for t in nodes for arg in t.args[is_power(t, theory) :])}
    normal: dict[Term, Term] = {}
    summands, elements, built = 0, 0, set[Term]()
    for term in nodes:
        tick()
        if isinstance(term, Var) or not term.args:
            normal[term] = term
        elif term.symbol == XOR:
            normal[term] = total([normal[arg] for arg in term.args])
            require_few_summands(summands := summands + len(normal[term].args))
        elif is_bag(term, theory):
            normal[term] = joined(term.symbol, [normal[arg] for arg in term.args])
            require_few_elements(elements := elements + len(normal[term].args))
        elif is_product(term, theory):
            sign = 1 if term.symbol == MULT else -1
            normal[term] = multiplied((normal[arg], sign) for arg in term.args)
            require_small_products(elements := elements + len(normal[term].args))
        elif not is_power(term, theory):
            normal[term] = applied(term.symbol, [normal[arg] for arg in term.args], rules)
        elif term in needed:
            normal[term] = _tower(term, normal, theory, built)
    return [normal[term] for term in terms]


def _tower(power: App, normal: dict[Term, Term], theory: Theory, built: set[Term]) -> Term:
    base: Term = power
    factors: list[tuple[Term, int]] = []
    while base not in normal:
        sign = 1 if name_of(base) == EXP else -1
        base, factor = list(base.args)
        factors.append((normal[factor], sign))
    if has_products(theory):
        return exponents.raised(normal[base], factors)
    return raised(normal[base], factors, built)
