"""Normalizes small terms by plain rewriting.

This repeats the work of the e-graph and of the direct normalizer on purpose: a planted solution
must not share their mistakes.
"""

from collections import Counter
from collections.abc import Sequence

from xorunify import NEUTRAL, ONE, App, Term, Theory, Var, exp, inv, mult, recip, root
from xorunify_normalize.terms.names import EXP, INV, MULT
from xorunify_normalize.terms.order import in_order, sorted_sum
from xorunify_normalize.terms.term import is_sum, name_of, with_args
from xorunify_normalize.theory.theory import has_products, law_of, rules_by_symbol
from xorunify_props.generation.editing import mapped


def simplified(
    terms: Sequence[Term], theory: Theory, bindings: dict[Var, Term] | None = None
) -> list[Term]:
    """The normal forms of the terms, under bindings that are normal."""
    values = bindings or {}
    return mapped(terms, lambda t: values.get(t) if isinstance(t, Var) else _top(t, theory))


def _top(term: Term, theory: Theory) -> Term:
    """The normal form of a term whose arguments are normal."""
    match law_of(term, theory):
        case None | "free":
            return term
        case "xor":
            counts = Counter(summand for arg in term.args for summand in _summands(arg))
            return sorted_sum(summand for summand, count in counts.items() if count % 2)
        case "inverse":
            return _inverse(term.args[0])
        case "rules":
            return _reduced(term, theory)
        case "ac":
            inside = (arg.args if name_of(arg) == name_of(term) else [arg] for arg in term.args)
            return App(name_of(term), *in_order([element for each in inside for element in each]))
        case "product":
            return _product(term, theory)
        case "power":
            return _raised(term, theory) if has_products(theory) else _power(term, theory)


def _reduced(term: Term, theory: Theory) -> Term:
    for rule in rules_by_symbol(theory)[name_of(term)]:
        if (bindings := matcher(rule.left, term)) is not None:
            return simplified([rule.right], theory, bindings)[0]
    return term


def _summands(term: Term) -> Sequence[Term]:
    return term.args if is_sum(term) else (term,)


def _inverse(term: Term) -> Term:
    return term.args[0] if name_of(term) == INV else inv(term)


def _power(term: Term, theory: Theory) -> Term:
    """Normalizes a power under exponentiation."""
    exponents: Counter[Term] = Counter()
    while law_of(term, theory) == "power":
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
        if law_of(part, theory) == "product":
            pending += [(arg, sign if name_of(part) == MULT else -sign) for arg in part.args]
        else:
            exponents[part] += sign
    above, below = (in_order([*each.elements()]) for each in (+exponents, -exponents))
    return mult(*above, *map(recip, below))


def _raised(term: Term, theory: Theory) -> Term:
    """Normalizes a power under Diffie-Hellman."""
    base, exponent = term.args[0], term.args[-1] if name_of(term) == EXP else recip(term.args[-1])
    if law_of(base, theory) == "power":
        base, exponent = base.args[0], mult(base.args[-1], exponent)
    exponent = _product(exponent, theory)
    return base if base is NEUTRAL or exponent is ONE else exp(base, exponent)


def matcher(pattern: Term, term: Term) -> dict[Var, Term] | None:
    """Matches a side of a rule against the term, modulo inv(inv(x)) = x alone."""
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
