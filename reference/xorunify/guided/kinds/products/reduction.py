"""Lattice basis reduction. Each step adds a multiple of one vector to another, or swaps two.

So no choice made here can change the lattice. The choices affect only the size of an answer.
"""

from collections.abc import Sequence
from typing import TypeAlias

from xorunify_normalize.limits import Tick

Sparse: TypeAlias = dict[int, int]  # A vector over the integers, without its zeros.

_SHORT = 8  # Up to this height, pairwise reduction soon ends, and costs far less than LLL.
_FEW_ROUNDS = 8


def add_multiple(vector: Sparse, times: int, other: Sparse) -> None:
    if times:
        for index, n in other.items():
            if total := vector.get(index, 0) + times * n:
                vector[index] = total
            else:
                del vector[index]


def dot(first: Sparse, second: Sparse) -> int:
    return sum([first[index] * second[index] for index in first.keys() & second.keys()])


def nearest(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


def height(vector: Sparse) -> int:
    return max(map(abs, vector.values()), default=0)


def reduce_basis(basis: Sequence[Sparse], tick: Tick) -> None:
    """Changes the vectors in place, until none can be shortened by another.

    Long vectors that nearly lie in a plane shorten each other only a little at a time, and stop
    while they are still long. So those go through LLL first.
    """
    if (tallest := max(map(height, basis), default=0)) > _SHORT:
        _LLL([vector for vector in basis if height(vector) > 1], tick).run()
    changed = tallest > 1
    while changed:
        changed = any([_shorten(vector, basis, tick) for vector in reversed(basis)])  # noqa: C419


def reduce_vector(vector: Sparse, basis: Sequence[Sparse], tick: Tick) -> None:
    """Shortens a vector in place, by a reduced basis.

    One round gains only a few digits, so a vector that needs many takes Babai's nearest plane.
    """
    rounds = 0
    while _shorten(vector, basis, tick):
        if (rounds := rounds + 1) == _FEW_ROUNDS:
            _LLL([*basis, vector], tick).reduce_last()


def _shorten(vector: Sparse, basis: Sequence[Sparse], tick: Tick) -> bool:
    """Shortens the vector by each other one of the basis in turn. Returns whether it changed."""
    tick()
    changed = False
    for other in basis:
        overlap = 0 if other is vector else dot(vector, other)
        if overlap and 2 * abs(overlap) > (length := dot(other, other)):
            add_multiple(vector, -nearest(overlap, length), other)
            changed = True
    return changed


class _LLL:
    """The reduction of Lenstra, Lenstra and Lovász, in de Weger's form, which needs no fractions.

    `_gram[i]` is the Gram determinant of the first i vectors, and `_mu[k][j]` is the Gram-Schmidt
    coefficient of vector k on vector j < k, times `_gram[j + 1]`. Every division is exact.
    """

    def __init__(self, basis: list[Sparse], tick: Tick) -> None:
        self._basis, self._tick = basis, tick
        self._gram = [1]
        self._mu: list[list[int]] = []

    def run(self) -> None:
        gram, k = self._gram, 0
        while k < len(self._basis):
            self._tick()
            if k == len(self._mu):
                self._orthogonalize(k)
            for j in reversed(range(k)):
                self._subtract(k, j)
            if k and 4 * (gram[k + 1] * gram[k - 1] + self._mu[k][-1] ** 2) < 3 * gram[k] ** 2:
                self._swap(k)
                k -= 1
            else:
                k += 1

    def reduce_last(self) -> None:
        """Size-reduces the last vector against the others, which stay as they are."""
        for k in range(len(self._basis)):
            self._tick()
            self._orthogonalize(k)
        for j in reversed(range(last := len(self._basis) - 1)):
            self._subtract(last, j)

    def _orthogonalize(self, k: int) -> None:
        """Extends the Gram-Schmidt data to vector k, which is met for the first time."""
        gram, own = self._gram, list[int]()
        self._mu.append(own)
        for j, others in enumerate(self._mu):
            n = dot(self._basis[k], self._basis[j])
            for i in range(j) if n or any(own) else ():
                n = (gram[i + 1] * n - own[i] * others[i]) // gram[i]
            (own if j < k else gram).append(n)

    def _subtract(self, k: int, j: int) -> None:
        """Size-reduces vector k against vector j."""
        own = self._mu[k]
        if own[j] and (times := nearest(own[j], self._gram[j + 1])):
            add_multiple(self._basis[k], -times, self._basis[j])
            for i, n in enumerate([*self._mu[j], self._gram[j + 1]]):
                own[i] -= times * n

    def _swap(self, k: int) -> None:
        """Exchanges the vectors k - 1 and k, and updates the Gram-Schmidt data to match."""
        basis, gram, mu = self._basis, self._gram, self._mu
        basis[k - 1], basis[k] = basis[k], basis[k - 1]
        between = mu[k].pop()
        mu[k - 1], mu[k] = mu[k], [*mu[k - 1], between]
        new = (gram[k - 1] * gram[k + 1] + between**2) // gram[k]
        for row in mu[k + 1 :]:
            before = row[k]
            row[k] = (gram[k + 1] * row[k - 1] - between * before) // gram[k]
            row[k - 1] = (new * before + between * row[k]) // gram[k + 1]
        gram[k] = new
