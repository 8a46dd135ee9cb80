"""The steps that the powers of Diffie-Hellman add."""

from xorunify.guided.kinds.exponents import steps
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft
from xorunify.solving.evidence.powers import path_of

OnExponents = steps.Fixed | steps.Returns | steps.Moves | steps.Shorten


def node_for(step: OnExponents, children: list[int], draft: Draft) -> model.Node:
    match step:
        case steps.Moves(_, root, other):
            return model.Split(draft.vector(root.vector ^ other.vector), *children[::-1])
        case steps.Shorten(_, path, _, exponent, power):
            columns = draft.column(exponent), draft.column(power)
            return model.Shorten(path_of(path, draft), *columns, *children)
        case steps.Returns(_, path, _, atom, plain):
            if plain is not None:
                children = [
                    *children,
                    draft.add(model.Parity(draft.vector(plain | {atom}), draft.column(atom))),
                ]
            return model.Returns(path_of(path, draft), draft.column(atom), *children)
        case _:
            pass
    *earlier, (path, atom) = step.moves
    node = model.Fixed(path_of(path, draft), draft.column(atom), *children)
    for path, atom in earlier:
        node = model.Fixed(path_of(path, draft), draft.column(atom), draft.add(node))
    return node
