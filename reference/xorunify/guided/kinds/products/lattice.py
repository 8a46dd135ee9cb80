"""Linear Diophantine equations over the integers, solved through a Hermite normal form."""

from fractions import Fraction
from math import gcd, lcm, prod
from typing import TypeAlias

from xorunify.guided.kinds.products.reduction import (
    Sparse,
    add_multiple,
    height,
    nearest,
    reduce_basis,
    reduce_vector,
)
from xorunify_normalize.limits import Tick

# A vector, and the combination of the added ones that gives it.
_Tracked: TypeAlias = tuple[Sparse, Sparse]

_LARGE = 2**16  # Unless reduced, larger entries would soon double in length with each vector.


class Lattice:
    """The integer combinations of some named vectors. A combination maps names to coefficients.

    The basis is in echelon form: each of its vectors has a different first index, its pivot.
    """

    def __init__(self, tick: Tick) -> None:
        self._kernel: list[Sparse] = []
        self._is_reduced = True
        self._basis: dict[int, _Tracked] = {}
        self._tick = tick

    def add(self, name: int, vector: Sparse) -> None:
        """Adds a vector by Euclid's algorithm at each pivot. Every step is unimodular."""
        new, changed = (dict(vector), {name: 1}), False
        while new[0] and (pivot := min(new[0])) in self._basis:
            self._tick()
            self._subtract(new, pivot)
            if pivot in new[0]:
                self._basis[pivot], new, changed = new, self._basis[pivot], True
        if new[0]:
            self._basis[min(new[0])] = new
        else:
            self._kernel.append(new[1])
            self._is_reduced &= height(new[1]) == 1
        if changed or height(new[0]) > _LARGE:
            self._reduce_basis()

    @property
    def kernel(self) -> list[Sparse]:
        """A basis of the combinations that give zero, reduced since they become exponents."""
        if not self._is_reduced:
            reduce_basis(self._kernel, self._tick)
            self._is_reduced = True
        return self._kernel

    def _subtract(self, tracked: _Tracked, pivot: int) -> None:
        """Subtracts the multiple of a basis vector that leaves the least remainder at its pivot."""
        vector, combination = self._basis[pivot]
        times = -nearest(tracked[0][pivot], vector[pivot])
        add_multiple(tracked[0], times, vector)
        add_multiple(tracked[1], times, combination)

    def _reduce_basis(self) -> None:
        pivots = sorted(self._basis)
        for place, own in reversed([*enumerate(pivots)]):
            self._tick()
            tracked = self._basis[own]
            for pivot in pivots[place + 1 :] if len(tracked[0]) > 1 else ():
                if pivot in tracked[0]:
                    self._subtract(tracked, pivot)

    def _remainder(self, target: Sparse) -> _Tracked:
        """Reduces the target by the basis, up to the first index that cannot be made zero."""
        rest: _Tracked = dict(target), {}
        while rest[0] and (pivot := min(rest[0])) in self._basis:
            self._subtract(rest, pivot)
            if pivot in rest[0]:
                break
        return rest

    def cancelling(self, target: Sparse) -> Sparse | None:
        """Returns a short combination whose sum with the target is zero, if there is one."""
        self._tick()
        rest, combination = self._remainder(target)
        if rest:
            return None
        reduce_vector(combination, self.kernel, self._tick)
        return combination

    def cancelling_multiple(self, target: Sparse) -> tuple[int, Sparse]:
        """Returns n and a combination that cancels n times the target. Some such n must exist."""
        times = abs(prod(vector[pivot] for pivot, (vector, _) in self._basis.items()))
        rest, combination = self._remainder({index: times * n for index, n in target.items()})
        assert not rest
        common = gcd(times, *combination.values())
        return times // common, {name: n // common for name, n in combination.items()}

    def obstacle(self, target: Sparse) -> tuple[Sparse, int]:
        """Returns weights for the indexes and a modulus that show why nothing cancels the target.

        Modulo the modulus, which may be 0, the weighted sum of each added vector is zero, and that
        of the target is not.
        """
        stuck = min(self._remainder(target)[0])
        size = self._basis[stuck][0][stuck] if stuck in self._basis else 0
        weights = {stuck: Fraction(1)}
        for pivot in sorted((pivot for pivot in self._basis if pivot < stuck), reverse=True):
            vector = self._basis[pivot][0]
            if total := sum(weights[index] * vector[index] for index in weights.keys() & vector):
                weights[pivot] = -Fraction(total, vector[pivot])
        scale = lcm(*(weight.denominator for weight in weights.values()))
        return {index: int(weight * scale) for index, weight in weights.items()}, abs(size) * scale
