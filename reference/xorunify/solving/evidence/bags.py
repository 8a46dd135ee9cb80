"""The steps on AC symbols."""

from xorunify.guided.kinds.bags import steps
from xorunify.guided.kinds.bags.sharing import Parts
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft


def node_for(
    step: steps.Share | steps.OnParts | steps.Gather, children: list[int], draft: Draft
) -> model.Node:
    match step:
        case steps.Share():
            return _share(step.parts, children[0], draft)
        case steps.Decide():
            return model.Fill(step.part, draft.column(step.variable), *children)
        case steps.Feed():
            # One part after the other is filled, or else the unknown has none.
            node: model.Node = model.Starve(step.unknown)
            for part, child in reversed([*zip(step.parts, children, strict=True)]):
                node = model.Fill(part, draft.column(step.variable), draft.add(node), child)
            return node
    assert isinstance(step, steps.Gather)
    *earlier, last = step.gathered
    node = model.Gather(last.unknown, draft.column(last.atom), *children)
    for unknown, atom, _ in reversed(earlier):
        node = model.Gather(unknown, draft.column(atom), draft.add(node))
    return node


def _share(parts: Parts, child: int, draft: Draft) -> model.Share:
    system = parts.system
    equations = [
        model.Balance([model.Times(draft.column(atom), n) for atom, n in atoms.items()], counts)
        for atoms, counts in zip(system.atoms, system.counts, strict=True)
    ]
    vectors = [draft.vector(u.vector if u.single is None else u.single) for u in system.unknowns]
    solutions = parts.solutions
    symbol = steps.symbol_of(system.head)
    return model.Share(symbol, vectors, parts.singles, equations, solutions, child)
