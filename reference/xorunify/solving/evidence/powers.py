"""The nodes for the steps on powers, under exponentiation and under Diffie-Hellman."""

from collections.abc import Mapping

from xorunify.guided.kind import Kind
from xorunify.guided.kinds.exponents.steps import Fixed, Returns
from xorunify.guided.kinds.powers.links import Exponents
from xorunify.guided.kinds.powers.orbits import Power
from xorunify.guided.kinds.powers.pairs import PairOff
from xorunify.guided.kinds.powers.steps import Loop
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft
from xorunify_normalize.theory.theory import has_products


def loop(step: Loop, children: list[int], draft: Draft) -> model.Node:
    last = model.Loop(draft.path(step.path), _offset(step.exponents, draft))
    return draft.splits([step.factor.vector ^ k.vector for k in step.partners], children, last)


def pairs(step: PairOff, children: list[int], draft: Draft) -> model.Node:
    paths = list(map(draft.path, step.paths))
    last = model.Pairs(paths, draft.vector(step.atoms), draft.vector(step.members[0]))
    return draft.splits(step.rows(), children, last)


def returns(step: Returns, children: list[int], draft: Draft) -> model.Node:
    """If the path starts at a plain sum, parity refutes the case that this sum is neutral."""
    if step.plain is not None:
        parity = model.Parity(draft.vector(step.plain | {step.atom}), draft.column(step.atom))
        children = [*children, draft.add(parity)]
    return model.Returns(draft.path(step.path), draft.column(step.atom), *children)


def fixed(step: Fixed, children: list[int], draft: Draft) -> model.Node:
    *earlier, (path, atom) = step.moves
    node = model.Fixed(draft.path(path), draft.column(atom), *children)
    for path, atom in earlier:
        node = model.Fixed(draft.path(path), draft.column(atom), draft.add(node))
    return node


def introduced(kinds: Mapping[int, Kind], node: model.Node, draft: Draft) -> model.Node:
    """Precedes the node by one that introduces each of the atoms that stand for a power."""
    for atom, kind in reversed([*kinds.items()]):
        if isinstance(kind, Trial):
            node = _power(atom, kind.powers[atom], draft.add(node), draft)
    return node


def _power(atom: int, power: Power, following: int, draft: Draft) -> model.Node:
    facts = power.orbit.chain(power.node)
    return (model.Rise if has_products(draft.columns.theory) else model.Power)(
        draft.column(atom),
        draft.path(power.path()),
        _offset(power.exponents, draft),
        draft.vector(() if facts else power.orbit.root),
        [model.AtMost(draft.vector(fact.low), draft.vector(fact.high)) for fact in facts],
        following,
    )


def _offset(exponents: Exponents, draft: Draft) -> list[model.Factor]:
    return [model.Factor(draft.vector(factor.vector), n) for factor, n in exponents]
