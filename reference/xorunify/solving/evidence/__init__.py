"""Each step of `guided` as the nodes of a proof, with a module for each theory."""

from xorunify.guided import pairing
from xorunify.guided.kinds.bags import steps as bag_steps
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify.solving.evidence import atoms, bags, powers
from xorunify.solving.evidence.draft import Draft


def node_for(step: Step, children: list[int], draft: Draft) -> model.Node:
    """The first node for the step. Any further ones are added to the draft."""
    if isinstance(step, bag_steps.Share | bag_steps.OnParts | bag_steps.Gather):
        node = bags.node_for(step, children, draft)
    else:
        node = atoms.node_for(step, children, draft) or powers.node_for(step, children, draft)
    return (
        powers.introduced(step.kinds, node, draft)
        if isinstance(step, pairing.OnRigidAtoms)
        else node
    )
