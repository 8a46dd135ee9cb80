"""Each step of `guided` as the nodes of a proof."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from xorunify.guided import pairing
from xorunify.guided.columns import Columns, Pair, Vector
from xorunify.guided.kinds import destructors, inverses
from xorunify.guided.kinds.powers import steps as powers
from xorunify.guided.kinds.powers.links import Exponents, Path
from xorunify.guided.kinds.powers.orbits import Power
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.leaf import Leaf
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import Var

# What settles a leaf: a unifier and the matcher that turns it into the leaf's own, or else the
# position of a disequation that the leaf breaks.
Cover: TypeAlias = tuple[int, Substitution] | int


class Evidence:
    """A case that the search left out points back at the root, which the checker rejects."""

    def __init__(self, columns: Columns, term_count: int, covers: Mapping[Leaf, Cover]) -> None:
        self._columns = columns
        self._term_count = term_count
        self._covers = covers
        self._added: dict[int, int] = {}

    def length(self, step: Step | Leaf) -> int:
        """The number of nodes for the step."""
        return 1 + (step.width() if isinstance(step, powers.Loop) else len(_powers_in(step)))

    def nodes(self, step: Step | Leaf, at: int, children: dict[int, int]) -> list[model.Node]:
        """The nodes for the step, if the first is to stand at that position."""
        if isinstance(step, Leaf):
            return [self._leaf(step)]
        if isinstance(step, powers.Loop):
            return self._loop(step, at, children)
        needed = enumerate(_powers_in(step).items(), start=at + 1)
        before = [self._power(atom, power, following) for following, (atom, power) in needed]
        cases = [children.get(case, 0) for case in range(step.width())]
        return [*before, self._on_atoms(step, cases) or self._on_powers(step, cases)]

    def _on_atoms(self, step: Step, children: list[int]) -> model.Node | None:
        match step:
            case pairing.Merge(pair=pair):
                return model.Merge(self._pair(pair), *children)
            case inverses.Flip(_, twin):
                return model.Flip(self._column(twin.atom), *children)
            case inverses.Orient(_, twin):
                return model.Orient(self._column(twin.atom), *children)
            case destructors.Narrow(_, atom, instances):
                columns = [[*map(self._column, each.columns.values())] for each in instances]
                cases = list(map(model.Instance, columns, children[1:]))
                return model.Narrow(self._column(atom), children[0], cases)
            case destructors.Redex(_, atom, rule, match):
                return model.Redex(self._column(atom), rule, list(map(self._vector, match)))
            case pairing.Parity(row=row, atom=atom):
                return model.Parity(self._vector(row), self._column(atom))
            case pairing.Cancel(row=row, atom=atom):
                return model.Cancel(
                    self._vector(row), self._column(atom), self._cases(step, children)
                )
            case pairing.Cycle(witnesses=witnesses):
                rows = [
                    model.Witness(self._column(a), self._vector(w)) for a, w in witnesses.items()
                ]
                return model.Cycle(rows, self._cases(step, children))
            case pairing.Clash(_, difference) if difference.pair is not None:
                return model.Clash(self._pair(difference.pair))
        return None

    def _on_powers(self, step: Step, children: list[int]) -> model.Node:
        match step:
            case pairing.Clash(_, difference):
                return model.Zero(self._vector(difference.vectors[0]))
            case powers.Compare(_, first, second):
                return model.Split(self._vector(first.vector ^ second.vector), *children[::-1])
            case powers.Level(_, path):
                return model.Level(_path(path), *children)
            case powers.Bases(_, path, (start, end)):
                return model.Bases(_path(path), self._vector(start), self._vector(end), *children)
        assert isinstance(step, powers.Least)
        return model.Least([self._vector(node.vector) for node in step.nodes], children)

    def _loop(self, loop: powers.Loop, at: int, children: dict[int, int]) -> list[model.Node]:
        """The factor equals one partner after the other, or else it stays."""
        rows = [self._vector(loop.factor.vector ^ partner.vector) for partner in loop.partners]
        splits = [model.Split(row, children.get(i, 0), at + i + 1) for i, row in enumerate(rows)]
        return [*splits, model.Loop(_path(loop.path), self._offset(loop.exponents))]

    def _power(self, atom: int, power: Power, following: int) -> model.Power:
        facts = power.orbit.chain(power.node)
        return model.Power(
            self._column(atom),
            _path(power.path()),
            self._offset(power.exponents),
            self._vector(() if facts else power.orbit.root),
            [model.AtMost(self._vector(fact.low), self._vector(fact.high)) for fact in facts],
            following,
        )

    def _leaf(self, leaf: Leaf) -> model.Leaf | model.Excluded:
        parameters = leaf.parameters()
        position = {column: i for i, column in enumerate((*parameters, *leaf.arguments))}

        def positions(vector: Vector) -> list[int]:
            return sorted(position[column] for column in vector)

        definitions: list[model.Definition] = []
        for column, variable in parameters.items():
            assert isinstance(variable, Var)
            vector = leaf.absorbed.get(column, [column])
            definitions.append(model.Parameter(variable, self._vector(vector)))
        for atom, arguments in leaf.arguments.items():
            sums = list(map(positions, arguments))
            if isinstance(kind := leaf.kinds.of(leaf.state.columns, atom), Trial):
                power = kind.powers[atom]
                exponents = [n for _, n in power.exponents]
                definitions.append(model.Raising(_path(power.path()), sums, exponents))
            else:
                definitions.append(model.Application(self._column(atom), sums))
        values: dict[Var, model.Sum] = {
            x: positions(leaf.state.rows.value(c)) for c, x in self._columns.variables.items()
        }
        if isinstance(cover := self._covers[leaf], int):
            return model.Excluded(definitions, values, cover)
        return model.Leaf(definitions, values, *cover)

    def _cases(self, step: pairing.Pairing, children: list[int]) -> list[model.Case]:
        found = zip(step.pairs, children, strict=True)
        return [model.Case(self._pair(pair), child) for pair, child in found if child]

    def _offset(self, exponents: Exponents) -> list[model.Factor]:
        return [model.Factor(self._vector(factor.vector), n) for factor, n in exponents]

    def _pair(self, pair: Pair) -> Pair:
        return self._column(pair[0]), self._column(pair[1])

    def _vector(self, vector: Iterable[int]) -> Vector:
        return frozenset(map(self._column, sorted(vector)))

    def _column(self, column: int) -> int:
        """In a proof, a flipped atom keeps its number, and its twin is one table further on."""
        columns = self._columns
        if -columns.size <= column < columns.size or column in columns.stand_ins:
            return columns.position(column)
        if isinstance(origin := columns.origins.get(column), inverses.Twin):
            return self._column(origin.atom) + self._term_count * (column == origin.twin)
        # An atom is flipped at most twice, so each three tables' length have room for all twins.
        lap, place = divmod(self._added.setdefault(column, len(self._added)), self._term_count)
        return 3 * self._term_count * (lap + 1) + place


def _powers_in(step: Step | Leaf) -> dict[int, Power]:
    """The atoms for powers that the step speaks of, and that the proof must introduce first."""
    kinds = step.kinds if isinstance(step, pairing.OnRigidAtoms) else {}
    return {atom: kind.powers[atom] for atom, kind in kinds.items() if isinstance(kind, Trial)}


def _path(path: Path) -> list[int]:
    """A proof has a link for each single factor."""
    return [way * k.position for link, way in path for k in link.factors[::way]]
