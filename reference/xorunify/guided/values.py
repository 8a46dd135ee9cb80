"""Normal forms of symbols applied to normal forms. The e-graph later confirms them."""

from collections.abc import Iterable, Mapping, Sequence

from xorunify_normalize.limits import MAX_POWERS, require_few_powers
from xorunify_normalize.terms.names import EXP, INV, ROOT, XOR
from xorunify_normalize.terms.order import in_order
from xorunify_normalize.terms.term import (
    App,
    Term,
    Var,
    application,
    inv,
    name_of,
    subterms,
)
from xorunify_normalize.theory.rules import Rule


def total(terms: Iterable[Term]) -> Term:
    summands: set[Term] = set()
    for term in terms:
        if isinstance(term, App) and term.symbol == XOR:
            summands.symmetric_difference_update(term.args)
        elif term in summands:
            summands.remove(term)
        else:
            summands.add(term)
    return summands.pop() if len(summands) == 1 else application(XOR, tuple(in_order(summands)))


def inverse(term: Term) -> Term:
    return term.args[0] if isinstance(term, App) and term.symbol == INV else inv(term)


def applied(symbol: str, args: Sequence[Term], rules: Mapping[str, Sequence[Rule]]) -> Term:
    if symbol == INV:
        return inverse(args[0])
    for rule in rules.get(symbol, ()):
        if (values := instantiated(rule, args)) is not None:
            return values[rule.right]
    return application(symbol, tuple(args))


def instantiated(rule: Rule, args: Sequence[Term]) -> dict[Term, Term] | None:
    """If the rule applies to these arguments, the value of each subterm but its left side."""
    values: dict[Term, Term] = {}
    pending = list(zip(rule.left.args, args, strict=True))
    while pending:
        pattern, value = pending.pop()
        if values.setdefault(pattern, value) is not value:
            return None
        if isinstance(pattern, Var):
            continue
        if pattern.symbol == INV:
            pending.append((pattern.args[0], inverse(value)))
        elif _has_head(value, pattern.symbol, len(pattern.args)):
            pending += zip(pattern.args, value.args, strict=True)
        else:
            return None
    for term in subterms([rule.right]):
        if term not in values:
            values[term] = applied(name_of(term), [values[arg] for arg in term.args], {})
    return values


def raised(base: Term, factors: Iterable[tuple[Term, int]], built: set[Term]) -> Term:
    """`built` gathers the powers of one computation, whose number is limited."""
    exponents: dict[Term, int] = {}
    for factor, n in factors:
        exponents[factor] = exponents.get(factor, 0) + n
    while (positive := _has_head(base, EXP, 2)) or _has_head(base, ROOT, 2):
        base, factor = base.args
        exponents[factor] = exponents.get(factor, 0) + (1 if positive else -1)
    ordered = in_order(exponents)
    for symbol, sign in (EXP, 1), (ROOT, -1):
        for factor in ordered:
            for _ in range(sign * exponents[factor]):
                built.add(base := application(symbol, (base, factor)))
    require_few_powers(len(built), MAX_POWERS)
    return base


def _has_head(term: Term, symbol: str, arity: int) -> bool:
    same = isinstance(term, App) and term.symbol == symbol
    return same and len(term.args) == arity and term.sort is None
