"""Recognises rows of terms that differ only in their variables' names and in the order of sums."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.names import XOR
from xorunify_normalize.terms.term import Term, Var, name_of, subterms, with_args
from xorunify_normalize.theory.theory import Theory, commutative_symbols, variadic_symbols


def outline(row: Sequence[Term], theory: Theory, tick: Tick) -> tuple[Hashable, list[Var]]:
    """A key, and the row's variables in some order. If two rows get one key, then pairing their
    variables in that order makes them equal modulo AC. The converse holds most of the time.
    """
    tick()
    nodes, commuting = subterms(row), {XOR, *variadic_symbols(theory), *commutative_symbols(theory)}
    # A term's place is a hash of the paths to it, in which commuting arguments have no position.
    places: dict[Term, int] = defaultdict(int)
    for column, term in enumerate(row):
        places[term] += hash((column,))
    for term in reversed(nodes):
        for position, arg in enumerate(term.args):
            places[arg] += hash((places[term], 0 if name_of(term) in commuting else position + 1))
    order = sorted((x for x in nodes if isinstance(x, Var)), key=places.__getitem__)
    image: dict[Term, Term] = {x: Var(f"V{number}", x.sort) for number, x in enumerate(order)}
    for term in nodes:
        if not isinstance(term, Var):
            args = [image[arg] for arg in term.args]
            image[term] = with_args(
                term, sorted(args, key=id) if term.symbol in commuting else args
            )
    return tuple(image[term] for term in row), order
