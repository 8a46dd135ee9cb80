"""The nodes for the steps on AC symbols."""

from collections.abc import Iterator

from xorunify.guided.bits import members
from xorunify.guided.kinds.bags import steps
from xorunify.guided.kinds.bags.sharing import Parts
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft


def decide(step: steps.Decide, children: list[int], draft: Draft) -> model.Node:
    last_first = zip(reversed([*members(step.sharing.open)]), children[1:], strict=True)
    return _fills(last_first, children[0], step.variable, draft)


def feed(step: steps.Feed, children: list[int], draft: Draft) -> model.Node:
    if not step.parts:
        return model.Starve(step.unknown)
    last_first = zip(reversed(step.parts), reversed(children), strict=True)
    return _fills(last_first, draft.add(model.Starve(step.unknown)), step.variable, draft)


def gather(step: steps.Gather, children: list[int], draft: Draft) -> model.Node:
    *earlier, last = step.gathered
    node = model.Gather(last.unknown, draft.column(last.atom), *children)
    for unknown, atom, _ in reversed(earlier):
        node = model.Gather(unknown, draft.column(atom), draft.add(node))
    return node


def _fills(
    last_first: Iterator[tuple[int, int]], otherwise: int, variable: int, draft: Draft
) -> model.Fill:
    """Chains a `Fill` for each part and its child. If all parts are empty, `otherwise` follows."""
    part, child = next(last_first)
    node = model.Fill(part, draft.column(variable), otherwise, child)
    for part, child in last_first:
        node = model.Fill(part, draft.column(variable), draft.add(node), child)
    return node


def share(parts: Parts, child: int, draft: Draft) -> model.Share:
    system = parts.system
    equations = [
        model.Balance([model.Times(draft.column(atom), n) for atom, n in atoms.items()], counts)
        for atoms, counts in zip(system.atoms, system.counts, strict=True)
    ]
    vectors = [draft.vector(u.vector if u.single is None else u.single) for u in system.unknowns]
    solutions = parts.solutions
    symbol = steps.symbol_of(system.head)
    return model.Share(symbol, vectors, parts.singles, equations, solutions, child)
