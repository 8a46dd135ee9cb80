"""Normal forms of small terms by plain rewriting.

It repeats the work of both engines on purpose: a planted solution must not share their mistakes.
"""

from collections import Counter
from collections.abc import Sequence

from xorunify import NEUTRAL, ONE, App, Term, Theory, Var, exp, inv, mult, recip, root
from xorunify_normalize.terms.names import EXP, INV, MULT
from xorunify_normalize.terms.order import in_order, sorted_sum
from xorunify_normalize.terms.term import is_sum, name_of, subterms, with_args
from xorunify_normalize.theory.theory import (
    has_products,
    is_bag,
    is_power,
    is_product,
    rules_by_symbol,
)


def simplified(
    terms: Sequence[Term], theory: Theory, bindings: dict[Var, Term] | None = None
) -> list[Term]:
    """The normal forms of the terms, under bindings that are normal."""
    normal: dict[Term, Term] = {}
    for term in subterms(terms):
        if isinstance(term, Var):
            normal[term] = bindings.get(term, term) if bindings else term
        else:
            normal[term] = _top(with_args(term, [normal[arg] for arg in term.args]), theory)
    return [normal[term] for term in terms]


def _top(term: Term, theory: Theory) -> Term:
    """The normal form of a term whose arguments are normal."""
    if is_sum(term):
        counts = Counter(summand for arg in term.args for summand in _summands(arg))
        return sorted_sum(summand for summand, count in counts.items() if count % 2)
    if name_of(term) == INV:
        return _inverse(term.args[0])
    if is_product(term, theory):
        return _product(term, theory)
    if is_power(term, theory):
        return _raised(term, theory) if has_products(theory) else _power(term, theory)
    if is_bag(term, theory):
        inside = (arg.args if name_of(arg) == name_of(term) else [arg] for arg in term.args)
        return App(name_of(term), *in_order([element for each in inside for element in each]))
    for rule in rules_by_symbol(theory).get(name_of(term), ()):
        if (bindings := matcher(rule.left, term)) is not None:
            return simplified([rule.right], theory, bindings)[0]
    return term


def _summands(term: Term) -> Sequence[Term]:
    return term.args if is_sum(term) else (term,)


def _inverse(term: Term) -> Term:
    return term.args[0] if name_of(term) == INV else inv(term)


def _power(term: Term, theory: Theory) -> Term:
    exponents: Counter[Term] = Counter()
    while is_power(term, theory):
        exponents[term.args[1]] += 1 if name_of(term) == EXP else -1
        term = term.args[0]
    for build, factors in (exp, +exponents), (root, -exponents):
        for factor in in_order(factors):
            for _ in range(factors[factor]):
                term = build(term, factor)
    return term


def _product(term: Term, theory: Theory) -> Term:
    exponents: Counter[Term] = Counter()
    pending = [(term, 1)]
    for part, sign in pending:  # The list grows as it is read.
        if is_product(part, theory):
            pending += [(arg, sign if name_of(part) == MULT else -sign) for arg in part.args]
        else:
            exponents[part] += sign
    above, below = (in_order([*each.elements()]) for each in (+exponents, -exponents))
    return mult(*above, *map(recip, below))


def _raised(term: Term, theory: Theory) -> Term:
    base, exponent = term.args[0], term.args[-1] if name_of(term) == EXP else recip(term.args[-1])
    if is_power(base, theory):
        base, exponent = base.args[0], mult(base.args[-1], exponent)
    exponent = _product(exponent, theory)
    return base if base is NEUTRAL or exponent is ONE else exp(base, exponent)


def matcher(pattern: Term, term: Term) -> dict[Var, Term] | None:
    """Bindings that make a side of a rule the term, modulo inv(inv(x)) = x alone."""
    bindings: dict[Var, Term] = {}
    pending = [(pattern, term)]
    while pending:
        pattern, term = pending.pop()
        if isinstance(pattern, Var):
            if bindings.setdefault(pattern, term) is not term:
                return None
        elif pattern.symbol == INV:
            pending.append((pattern.args[0], _inverse(term)))
        elif len(pattern.args) == len(term.args) and with_args(pattern, term.args) is term:
            pending += zip(pattern.args, term.args, strict=True)
        else:
            return None
    return bindings
