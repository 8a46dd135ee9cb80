"""Normalizes small terms by plain rewriting.

This repeats the work of the e-graph and of the direct normalizer on purpose: a planted solution
must not share their mistakes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from xorunify import NEUTRAL, ONE, App, Term, Theory, Var, exp, inv, mult, recip, root
from xorunify_normalize.terms.names import EXP, INV, MULT, XOR
from xorunify_normalize.terms.order import in_order, sorted_sum
from xorunify_normalize.terms.term import is_sum, name_of, with_args
from xorunify_normalize.theory.theory import (
    ac_symbols,
    commutative_symbols,
    every_rule,
    has_products,
    law_of,
    variadic_symbols,
)
from xorunify_props.generation.editing import mapped

_MOST_WAYS = 100_000  # A longer term of an AC symbol is not matched, and so may stay reducible.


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
        case "rules" | "wide":
            return _reduced(_sorted(term, theory), theory)
        case "ac" | "comm":
            return _sorted(term, theory)
        case "product":
            return _product(term, theory)
        case "power":
            return _raised(term, theory) if has_products(theory) else _power(term, theory)


def _sorted(term: Term, theory: Theory) -> Term:
    symbol, args = name_of(term), list(term.args)
    if symbol in ac_symbols(theory):
        args = [
            element for arg in args for element in (arg.args if name_of(arg) == symbol else [arg])
        ]
    commutes = symbol in (*ac_symbols(theory), *commutative_symbols(theory))
    return with_args(term, in_order(args)) if commutes else term


def _reduced(term: Term, theory: Theory) -> Term:
    """A rule with an AC head also applies to a part of the term."""
    rest = Var("Rest'")
    for rule in (rule for rule in every_rule(theory) if name_of(rule.left) == name_of(term)):
        forms = [(rule.left, rule.right)]
        if name_of(term) in ac_symbols(theory):
            forms.append(
                (with_args(term, [*rule.left.args, rest]), with_args(term, [rule.right, rest]))
            )
        for left, right in forms:
            if (bindings := matcher(left, term, theory)) is not None:
                return simplified([right], theory, bindings)[0]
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


def matcher(pattern: Term, term: Term, theory: Theory) -> dict[Var, Term] | None:
    """Matches a side of a rule modulo inv(inv(x)) = x, and tries each order of arguments."""
    stack: list[tuple[list[tuple[Term, Term]], dict[Var, Term]]] = [([(pattern, term)], {})]
    while stack:
        pending, bindings = stack.pop()
        if not pending:
            return bindings
        *others, (pattern, term) = pending
        if isinstance(pattern, Var):
            if pattern.sort in (None, term.sort) and bindings.get(pattern, term) is term:
                stack.append((others, bindings | {pattern: term}))
        elif pattern.symbol == INV:
            stack.append(([*others, (pattern.args[0], _inverse(term))], bindings))
        else:
            for args in _arguments(pattern, term, theory):
                stack.append(([*others, *zip(pattern.args, args, strict=True)], bindings))
    return None


def _arguments(pattern: App, term: Term, theory: Theory) -> Iterator[Sequence[Term]]:
    """The ways to read the term as the pattern's symbol on as many arguments."""
    count, symbol = len(pattern.args), pattern.symbol
    if not count or name_of(term) != symbol:
        yield from [()] * (pattern is term)
    elif symbol not in (XOR, *variadic_symbols(theory)):
        yield from [term.args] * (len(term.args) == count)
        yield from [term.args[::-1]] * (symbol in commutative_symbols(theory))
    elif count ** len(term.args) <= _MOST_WAYS:
        for places in product(range(count), repeat=len(term.args)):
            groups = [
                [t for t, at in zip(term.args, places, strict=True) if at == i]
                for i in range(count)
            ]
            if all(groups):
                yield [with_args(term, group) if group[1:] else group[0] for group in groups]
