"""Applies the axioms of E and of a theory at random, in both directions."""

from collections.abc import Iterator, Sequence
from itertools import islice

from xorunify import NEUTRAL, ONE, ZERO, Term, Theory, exp, inv, mult, recip, root, xor
from xorunify_normalize.terms.names import EXP, INV
from xorunify_normalize.terms.substitution import substitute
from xorunify_normalize.terms.term import is_sum, name_of, subterms, variables, with_args
from xorunify_normalize.theory.theory import (
    PLAIN,
    commutative_symbols,
    every_rule,
    has_powers,
    has_products,
    law_of,
    variadic_symbols,
)
from xorunify_props.generation.drawing import Choose
from xorunify_props.generation.editing import occurrences, replaced
from xorunify_props.generation.rewriting import matcher

_MOST_PLACES = 10_000  # Terms that share subterms can have exponentially many.


def rewritten(
    terms: Sequence[Term],
    steps: int,
    choose: Choose,
    theory: Theory = PLAIN,
    *,
    add_xor: bool = True,
    add_inv: bool = True,
) -> list[Term]:
    """Terms that equal the given ones. They hold no new variable, and no symbol from elsewhere."""
    spares = subterms(terms)
    for _ in range(steps if terms else 0):
        places = list(islice(occurrences(terms), _MOST_PLACES))
        position, term = places[choose(len(places))]
        spare = spares[choose(len(spares))]
        results = [*_rule_steps(term, spare, theory), *_power_steps(term, spare, theory)]
        results += [*_bag_steps(term, theory), *_product_steps(term, spare, theory)]
        if not results or choose(2):
            results = list(_steps(term, spare, add_xor, add_inv)) or results
        if results:
            terms = replaced(terms, position, results[choose(len(results))])
    return list(terms)


def _steps(term: Term, spare: Term, add_xor: bool, add_inv: bool) -> Iterator[Term]:
    """What one axiom of E makes of the term at its top. x + y + z is read as x + (y + z)."""
    if name_of(term) == INV and name_of(term.args[0]) == INV:
        yield term.args[0].args[0]
    if is_sum(term) and len(term.args) > 1:
        x, y = term.args[0], xor(*term.args[1:])
        yield y ^ x
        if y is ZERO:
            yield x
        if x is y:
            yield ZERO
        if is_sum(y) and len(y.args) > 1:
            yield (x ^ y.args[0]) ^ xor(*y.args[1:])
        if is_sum(x) and len(x.args) > 1:
            yield x.args[0] ^ (xor(*x.args[1:]) ^ y)
    if add_inv:
        yield inv(inv(term))
    if add_xor:
        yield term ^ ZERO
        yield spare ^ spare if term is ZERO else term ^ (spare ^ spare)


def _rule_steps(term: Term, spare: Term, theory: Theory) -> Iterator[Term]:
    for rule in every_rule(theory):
        for old, new in (rule.left, rule.right), (rule.right, rule.left):
            if (bindings := matcher(old, term, theory)) is not None:
                spares = {x: spare for x in variables([new]) if x.sort in (None, spare.sort)}
                if (spares | bindings).keys() >= set(variables([new])):
                    yield from substitute(spares | bindings, [new])


def _bag_steps(term: Term, theory: Theory) -> Iterator[Term]:
    """Commutativity and associativity, for an AC symbol or `mult`, and commutativity alone."""
    if name_of(term) in commutative_symbols(theory):
        yield with_args(term, term.args[::-1])
    if name_of(term) in variadic_symbols(theory) and len(term.args) > 1:
        first, second, *rest = term.args
        yield with_args(term, [second, *rest, first])
        if rest:
            yield with_args(term, [with_args(term, [first, second]), *rest])
        if name_of(first) == name_of(term):
            yield with_args(term, [*first.args, second, *rest])


def _product_steps(term: Term, spare: Term, theory: Theory) -> Iterator[Term]:
    """The other axioms of Diffie-Hellman."""
    if has_products(theory):
        yield from (mult(term, ONE), mult(spare, term, recip(spare)), recip(recip(term)))
        yield exp(term, spare if term is NEUTRAL else ONE)
        if law_of(term, theory) == "power" and name_of(term) != EXP:
            yield exp(term.args[0], recip(term.args[-1]))
        elif law_of(term, theory) == "power" and name_of(inner := term.args[0]) == EXP:
            yield exp(inner.args[0], mult(inner.args[-1], term.args[-1]))


def _power_steps(term: Term, spare: Term, theory: Theory) -> Iterator[Term]:
    """Exponents commute, and a root undoes a power."""
    if law_of(term, theory) == "power" and law_of(inner := term.args[0], theory) == "power":
        (base, first), second = inner.args, term.args[1]
        yield with_args(inner, [with_args(term, [base, second]), first])
        if first is second and name_of(inner) != name_of(term):
            yield base
    if has_powers(theory):
        yield root(exp(term, spare), spare)
        yield exp(root(term, spare), spare)
