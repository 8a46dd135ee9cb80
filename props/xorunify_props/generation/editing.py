"""Positions in terms, replacement, and size. Positions and sizes treat a term as a tree."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from xorunify_normalize.terms.term import Term, name_of, subterms, with_args

# The index of one of several terms, and then that of an argument at each level.
Position: TypeAlias = tuple[int, ...]


def occurrences(terms: Sequence[Term]) -> Iterator[tuple[Position, Term]]:
    """Each position with its subterm, breadth first."""
    queue: deque[tuple[Position, Term]] = deque(((i,), term) for i, term in enumerate(terms))
    while queue:
        position, term = queue.popleft()
        yield position, term
        for i, arg in enumerate(term.args):
            queue.append(((*position, i), arg))


def replaced(terms: Sequence[Term], position: Position, new: Term) -> list[Term]:
    path = [terms[position[0]]]
    for i in position[1:-1]:
        path.append(path[-1].args[i])
    for parent, i in reversed(list(zip(path, position[1:], strict=False))):
        new = with_args(parent, [*parent.args[:i], new, *parent.args[i + 1 :]])
    return [*terms[: position[0]], new, *terms[position[0] + 1 :]]


def mapped(terms: Sequence[Term], change: Callable[[Term], Term | None]) -> list[Term]:
    """Applies the change to each subterm, bottom up. Where it gives None, the subterm stays."""
    image: dict[Term, Term] = {}
    for node in subterms(terms):
        term = with_args(node, [image[arg] for arg in node.args])
        image[node] = change(term) or term
    return [image[term] for term in terms]


def holds(terms: Sequence[Term], symbol: str) -> bool:
    """Whether the symbol occurs in the terms. 0 is the empty sum, so it counts as XOR."""
    return symbol in map(name_of, subterms(terms))


def size(terms: Sequence[Term]) -> int:
    """The number of symbols, variables included. A sum of any length is one symbol."""
    sizes: dict[Term, int] = {}
    for term in subterms(terms):
        sizes[term] = 1 + sum(sizes[arg] for arg in term.args)
    return sum(sizes[term] for term in terms)
