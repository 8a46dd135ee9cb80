"""The steps on powers."""

from collections.abc import Mapping

from xorunify.guided.kind import Kind
from xorunify.guided.kinds.powers import steps
from xorunify.guided.kinds.powers.links import Exponents, Path
from xorunify.guided.kinds.powers.orbits import Power
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft


def node_for(step: Step, children: list[int], draft: Draft) -> model.Node:
    vector = draft.vector
    match step:
        case steps.Compare(_, first, second):
            return model.Split(vector(first.vector ^ second.vector), *children[::-1])
        case steps.Level(_, path):
            return model.Level(path_of(path), *children)
        case steps.Bases(_, path, (start, end)):
            return model.Bases(path_of(path), vector(start), vector(end), *children)
        case steps.Loop():
            # The factor equals one partner after the other, or else it stays.
            node: model.Node = model.Loop(path_of(step.path), _offset(step.exponents, draft))
            for partner, child in reversed([*zip(step.partners, children, strict=True)]):
                node = model.Split(
                    vector(step.factor.vector ^ partner.vector), child, draft.add(node)
                )
            return node
    assert isinstance(step, steps.Least)
    return model.Least([vector(node.vector) for node in step.nodes], children)


def introduced(kinds: Mapping[int, Kind], node: model.Node, draft: Draft) -> model.Node:
    """The node, after one for each of the atoms that stands for a power."""
    for atom, kind in reversed([*kinds.items()]):
        if isinstance(kind, Trial):
            node = _power(atom, kind.powers[atom], draft.add(node), draft)
    return node


def _power(atom: int, power: Power, following: int, draft: Draft) -> model.Power:
    facts = power.orbit.chain(power.node)
    return model.Power(
        draft.column(atom),
        path_of(power.path()),
        _offset(power.exponents, draft),
        draft.vector(() if facts else power.orbit.root),
        [model.AtMost(draft.vector(fact.low), draft.vector(fact.high)) for fact in facts],
        following,
    )


def _offset(exponents: Exponents, draft: Draft) -> list[model.Factor]:
    return [model.Factor(draft.vector(factor.vector), n) for factor, n in exponents]


def path_of(path: Path) -> list[int]:
    """A proof has a link for each single factor."""
    return [way * k.position for link, way in path for k in link.factors[::way]]
