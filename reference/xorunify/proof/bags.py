"""The rules for AC symbols. `Sharing` in `state.py` defines unknowns, singles and parts.

For one such symbol f, the elements of a value are its arguments if it has f on top, and otherwise
the value itself. A value has at least one element, and is determined by its elements. An atom with
the symbol f has the elements of all its arguments, so an element's counts in vectors solve linear
equations.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xorunify.proof import model
from xorunify.proof.model import Vector
from xorunify.proof.state import Atom, Children, Sharing, State, require
from xorunify_normalize.limits import require_few_parts
from xorunify_normalize.theory.theory import ac_symbols


def rule(node: model.OnBags, state: State) -> Children:
    if isinstance(node, model.Share):
        yield node.next, replace(state, sharing=_shared(node, state))
        return
    sharing = state.sharing
    if isinstance(node, model.Fill):
        require(node.part in sharing.open, f"part {node.part} is not open")
        sharing = sharing._replace(open=sharing.open - {node.part})
        yield node.empty, replace(state.copy(), sharing=sharing)
        yield node.filled, replace(state, sharing=_filled(node, sharing, state))
        return
    held = _held_by(node.unknown, sharing)
    if isinstance(node, model.Starve):
        require(not held, f"unknown {node.unknown} has a filled part")
        return
    require(held, f"unknown {node.unknown} has no filled part")
    if len(held) > 1:
        value = state.new(node.atom)
        state.atoms[node.atom] = Atom(sharing.symbol, held, is_bag=True)
    else:
        value = held[0]
    state.rows.extend([sharing.unknowns[node.unknown] ^ value])
    yield node.next, state


def _filled(node: model.Fill, sharing: Sharing, state: State) -> Sharing:
    """A single has one element. So a single that holds this part equals it, and has no other."""
    value, solutions = state.new(node.column), sharing.solutions
    singles = {j for j in solutions[node.part] if j < sharing.singles}
    state.rows.extend(sharing.unknowns[j] ^ value for j in singles)
    still_open = frozenset(part for part in sharing.open if singles.isdisjoint(solutions[part]))
    return sharing._replace(open=still_open, filled=(*sharing.filled, (node.part, value)))


def _held_by(unknown: int, sharing: Sharing) -> list[Vector]:
    require(unknown < len(sharing.unknowns), f"there is no unknown {unknown}")
    undecided = any(unknown in sharing.solutions[part] for part in sharing.open)
    require(not undecided, f"unknown {unknown} has an open part")
    return [v for part, v in sharing.filled for j in sharing.solutions[part] if j == unknown]


def _shared(node: model.Share, state: State) -> Sharing:
    """Writes the counts of each element as a sum of listed solutions, which defines the parts.

    A solution's part holds the element as many times as that solution occurs in the sum.
    """
    require(node.symbol in ac_symbols(state.theory), f"{node.symbol} is no AC symbol")
    unknowns, singles = node.vectors, node.vectors[: node.singles]
    state.require_valued(unknowns)
    for column in frozenset[int]().union(*singles):
        atom = state.atom(column)
        is_single = state.is_rigid(column) and not (atom.is_bag and atom.symbol == node.symbol)
        require(is_single, f"atom {column} might be several elements")
    for equation in node.equations:
        _require_balanced(equation, node, state)
    matrix = [equation.counts for equation in node.equations]
    for solution in node.solutions:
        require(solution and max(solution) < len(unknowns), "a solution is no list of unknowns")
        require(not any(_defect(solution, matrix)), f"{solution} does not solve the equations")
    _walk(node, matrix, list(map(state.odd_heads, singles)), state)
    parts = frozenset(range(len(node.solutions)))
    return Sharing(node.symbol, unknowns, len(singles), node.solutions, parts, ())


def _require_balanced(equation: model.Balance, node: model.Share, state: State) -> None:
    """The equation must be an integer combination of identities "an atom = its arguments"."""
    require(len(equation.counts) == len(node.vectors), "there must be a count for each unknown")
    rest: Counter[Vector] = Counter()
    for column, times in equation.atoms:
        atom = state.atom(column)
        require(atom.is_bag and atom.symbol == node.symbol, f"atom {column} has another symbol")
        rest[state.rows.remainder(frozenset([column]))] -= times
        for argument in atom.arguments:
            rest[state.rows.remainder(argument)] += times
    for vector, count in zip(node.vectors, equation.counts, strict=False):
        rest[state.rows.remainder(vector)] -= count
    require(not any(rest.values()), "an equation does not follow from its atoms")


def _defect(vector: Sequence[int], matrix: Sequence[Sequence[int]]) -> list[int]:
    return [sum(row[j] for j in vector) for row in matrix]


def _walk(
    node: model.Share, matrix: Sequence[Sequence[int]], heads: Sequence[set[object]], state: State
) -> None:
    """Shows that the counts c of an element, unless they are 0, are at least some listed solution.

    This repeats the search of Contejean and Devie. A vector is a sorted list of unknowns, and its
    defect is the value of the equations at it. Start from the first unknown that c has, and stay
    below c. The rest of c has the opposite defect. So for any one equation it has a unit that
    opposes the defect there, and it has a unit whose scalar product with the defect is negative.
    """
    listed, count = list(map(Counter, node.solutions)), len(node.vectors)
    level: set[tuple[int, ...]] = {(j,) for j in range(count)}
    while level := level.difference(map(tuple, node.solutions)):
        require_few_parts(len(level))
        level, before = set(), level
        for vector in before:
            state.rows.tick()
            if any(map(Counter(vector).__ge__, listed)):
                continue
            require(any(defect := _defect(vector, matrix)), f"the solution {[*vector]} is missing")
            singles = [i for i in vector if i < len(heads)]
            units = [
                j
                for j in range(vector[0], count)
                if j >= len(heads) or all(i != j and heads[i] == heads[j] for i in singles)
            ]
            rows = [(row, d) for row, d in zip(matrix, defect, strict=True) if d]
            if all(any(row[j] * d < 0 for j in units) for row, d in rows):
                towards = (j for j in units if sum(row[j] * d for row, d in rows) < 0)
                level.update(tuple(sorted((*vector, j))) for j in towards)
