"""The rules for the products of Diffie-Hellman.

A value that is no product is a *factor*. Each value holds each factor an integer number of times,
and is determined by those numbers. A factor holds only itself, and a product holds only smaller
factors. So a *relation*, which says that a product of vectors is 1, is a linear equation on how
often any one factor occurs.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from xorunify.proof import atoms, model
from xorunify.proof.model import Vector
from xorunify.proof.state import PRODUCT, Atom, Children, Relation, State, require
from xorunify_normalize.limits import require_small_products
from xorunify_normalize.terms.term import Term, mult, recip


def rule(node: model.OnProducts, state: State) -> Children:
    match node:
        case model.Name(column, offset, child):
            state.require_valued(vector for vector, _ in offset)
            name(column, offset, state)
            yield child, state
        case model.Classify(vector, atom, factor, product):
            state.require_valued([vector])
            yield factor, replace(state.copy(), factors=state.factors | {vector})
            state.rows.extend([vector ^ state.new(atom)])
            state.atoms[atom] = Atom(PRODUCT, [])
            yield product, state
        case model.Largest(witnesses, tallies, cases):
            # Take the largest of the atoms and the tallies' factors. In a tie, take the factor.
            products = {frozenset([a]) for a, _ in witnesses if state.atom(a).symbol == PRODUCT}
            factors = [_not_the_largest(tally, products, state) for tally in tallies]
            yield from atoms.split(state, cases, atoms.pairs_of_cycle(state, witnesses, factors))


def name(column: int, terms: Relation, state: State) -> None:
    """Adds a new column, and the relation that it is the product of the terms."""
    relation = [(state.new(column), 1), *((vector, -n) for vector, n in terms)]
    state.relations = {**state.relations, column: relation}


def _not_the_largest(tally: model.Tally, products: set[Vector], state: State) -> Vector:
    """Returns the tally's first vector: a factor that can cancel only inside one of `products`."""
    require(tally.offset, "a tally needs a factor")
    _require_follows(tally.offset, tally.relations, tally.modulus, state)
    (factor, n), others = tally.offset[0], tally.offset[1:]
    require(n % tally.modulus if tally.modulus else n, "the tally does not count its factor")
    require(_is_factor(factor, state), "the first vector of a tally might be a product")
    for other, m in others:
        if other not in products:
            require(_is_factor(other, state), "a vector of a tally might be a product")
            cannot_cancel = (not tally.modulus and n * m > 0) or _are_apart(factor, other, state)
            require(cannot_cancel, "two factors of a tally might be equal")
    return factor


def _is_plain(vector: Vector, state: State) -> bool:
    return all(column in state.atoms and state.is_rigid(column) for column in vector)


def _is_factor(vector: Vector, state: State) -> bool:
    if _is_plain(vector, state) and all(state.atoms[a].symbol != PRODUCT for a in vector):
        return True
    return any(vector ^ factor in state.rows for factor in state.factors)


def _are_apart(first: Vector, second: Vector, state: State) -> bool:
    by_parity = _is_plain(first ^ second, state) and state.odd_heads(first ^ second)
    return bool(by_parity) or state.is_nonzero(first ^ second)


def _require_follows(
    terms: Iterable[tuple[Vector, int]], used: Sequence[model.Times], modulus: int, state: State
) -> None:
    """The terms must be this combination of relations, modulo the modulus unless that is 0."""
    rest: Counter[Vector] = Counter()
    for vector, n in terms:
        rest[state.rows.remainder(vector)] += n
    for column, times in used:
        require(column in state.relations, f"column {column} has no relation")
        for vector, n in state.relations[column]:
            rest[state.rows.remainder(vector)] -= times * n
    follows = not any(n % modulus if modulus else n for n in rest.values())
    require(follows, "the exponents do not follow from the relations")


def multiplied(
    definition: model.Multiplying, parts: Sequence[tuple[Vector, Term]], state: State
) -> tuple[Vector, Term]:
    """Returns the vector and the product of the parts, which the relations must show to be equal.

    They may show it for the `times`-th powers of both, since the group has no torsion.
    """
    vector, _, exponents, times, used = definition
    require(len(parts) == len(exponents), "there must be an exponent for each factor")
    require(times, "the multiple is zero")
    powers = list(zip(parts, exponents, strict=False))
    terms = [(vector, times), *((part, -times * n) for (part, _), n in powers)]
    _require_follows(terms, used, 0, state)
    require_small_products(sum(map(abs, exponents)))
    return vector, mult(*(t if n > 0 else recip(t) for (_, t), n in powers for _ in range(abs(n))))
