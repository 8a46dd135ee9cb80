"""Each step of `guided` as the nodes of a proof, with a module for each theory."""

from xorunify.guided.kinds.bags.steps import Gather, OnParts, Share
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.kinds.products.steps import Classify, Largest
from xorunify.guided.pairing import OnRigidAtoms
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify.solving.evidence import atoms, bags, exponents, powers, products
from xorunify.solving.evidence.draft import Draft


def node_for(step: Step, children: list[int], draft: Draft) -> model.Node:
    """The first node for the step. Any further ones are added to the draft."""
    if isinstance(step, Share | OnParts | Gather):
        node = bags.node_for(step, children, draft)
    elif isinstance(step, Classify | Largest):
        node = products.node_for(step, children, draft)
    elif isinstance(step, exponents.OnExponents):
        node = exponents.node_for(step, children, draft)
    else:
        node = atoms.node_for(step, children, draft) or powers.node_for(step, children, draft)
    if isinstance(step, OnRigidAtoms):
        node = powers.introduced(step.kinds, node, draft)
    if isinstance(step, Share):  # The next system may hold the same powers, and introduce them too.
        for atom in (atom for atom, kind in step.kinds.items() if isinstance(kind, Trial)):
            draft.forget(atom)
    return node
