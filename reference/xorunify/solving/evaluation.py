"""Normalizes a renamed unifier with the operations that `guided` builds its values from.

This is part of the solver, and the e-graph verifies its results like any others. Neither engine can
take its place. A query to the e-graph costs more than a small search. The direct normalizer takes
quadratic time on a tower g^a1^...^an, and refuses one of some 2,000 factors.
"""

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
from xorunify_normalize.terms.names import EXP, MULT
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms
from xorunify_normalize.theory.theory import Theory, has_products, law_of, rules_by_symbol


def evaluated(terms: Sequence[Term], theory: Theory, tick: Tick) -> list[Term]:
    nodes, rules = subterms(terms), rules_by_symbol(theory)
    # A power that serves only as a base is skipped, and read as part of the tower above it.
    needed = {*terms, *(arg for t in nodes for arg in t.args[law_of(t, theory) == "power" :])}
    normal: dict[Term, Term] = {}
    summands, elements, built = 0, 0, set[Term]()
    for term in nodes:
        tick()
        if isinstance(term, Var) or not term.args:
            normal[term] = term
            continue
        match law_of(term, theory):
            case "xor":
                normal[term] = total([normal[arg] for arg in term.args])
                require_few_summands(summands := summands + len(normal[term].args))
            case "ac":
                normal[term] = joined(term.symbol, [normal[arg] for arg in term.args])
                require_few_elements(elements := elements + len(normal[term].args))
            case "product":
                sign = 1 if term.symbol == MULT else -1
                normal[term] = multiplied((normal[arg], sign) for arg in term.args)
                require_small_products(elements := elements + len(normal[term].args))
            case "power":
                if term in needed:
                    normal[term] = _tower(term, normal, theory, built)
            case "free" | "inverse" | "rules" | None:
                normal[term] = applied(term.symbol, [normal[arg] for arg in term.args], rules)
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
