"""The steps on powers."""

from collections.abc import Mapping

from xorunify.guided.kind import Kind
from xorunify.guided.kinds.powers import steps
from xorunify.guided.kinds.powers.links import Exponents, Path
from xorunify.guided.kinds.powers.orbits import Power
from xorunify.guided.kinds.powers.pairs import PairOff
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft
from xorunify_normalize.theory.theory import has_products


def node_for(step: Step, children: list[int], draft: Draft) -> model.Node:
    vector = draft.vector
    match step:
        case steps.Compare(_, first, second):
            return model.Split(vector(first.vector ^ second.vector), *children[::-1])
        case steps.Level(_, path):
            return model.Level(path_of(path, draft), *children)
        case steps.Bases(_, path, (start, end)):
            return model.Bases(path_of(path, draft), vector(start), vector(end), *children)
        case steps.Loop(_, path, exponents, factor, partners):
            loop = model.Loop(path_of(path, draft), _offset(exponents, draft))
            return draft.splits([factor.vector ^ k.vector for k in partners], children, loop)
        case PairOff(_, paths, atoms, members):
            pairs = model.Pairs(
                [path_of(path, draft) for path in paths], vector(atoms), vector(members[0])
            )
            return draft.splits(step.rows(), children, pairs)
        case _:
            pass
    assert isinstance(step, steps.Least)
    return model.Least([vector(node.vector) for node in step.nodes], children)


def introduced(kinds: Mapping[int, Kind], node: model.Node, draft: Draft) -> model.Node:
    """The node, after one for each of the atoms that stands for a power."""
    for atom, kind in reversed([*kinds.items()]):
        if isinstance(kind, Trial):
            node = _power(atom, kind.powers[atom], draft.add(node), draft)
    return node


def _power(atom: int, power: Power, following: int, draft: Draft) -> model.Node:
    facts = power.orbit.chain(power.node)
    return (model.Rise if has_products(draft.columns.theory) else model.Power)(
        draft.column(atom),
        path_of(power.path(), draft),
        _offset(power.exponents, draft),
        draft.vector(() if facts else power.orbit.root),
        [model.AtMost(draft.vector(fact.low), draft.vector(fact.high)) for fact in facts],
        following,
    )


def _offset(exponents: Exponents, draft: Draft) -> list[model.Factor]:
    return [model.Factor(draft.vector(factor.vector), n) for factor, n in exponents]


def path_of(path: Path, draft: Draft) -> list[int]:
    """A proof has a link for each single factor."""
    return [way * draft.column(k.position) for link, way in path for k in link.factors[::way]]
