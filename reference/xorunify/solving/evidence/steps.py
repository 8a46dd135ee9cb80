"""Which rule of a proof justifies each step of `guided`."""

from xorunify.guided import pairing
from xorunify.guided.kinds import destructors, inverses
from xorunify.guided.kinds.bags import steps as on_bags
from xorunify.guided.kinds.exponents import steps as on_exponents
from xorunify.guided.kinds.powers import steps as on_powers
from xorunify.guided.kinds.powers.pairs import PairOff
from xorunify.guided.kinds.powers.trial import Trial
from xorunify.guided.kinds.products import steps as on_products
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify.solving.evidence import bags, powers, products
from xorunify.solving.evidence.draft import Draft


def node_for(step: Step, children: list[int], draft: Draft) -> model.Node:
    """Returns the first node for the step, and adds any further ones to the draft."""
    node = _rule_for(step, children, draft)
    if isinstance(step, pairing.OnRigidAtoms):
        node = powers.introduced(step.kinds, node, draft)
    if isinstance(step, on_bags.Share):
        # The next system may hold the same powers, and must introduce them in new columns.
        for atom in (atom for atom, kind in step.kinds.items() if isinstance(kind, Trial)):
            draft.forget(atom)
    return node


def _rule_for(step: Step, children: list[int], draft: Draft) -> model.Node:
    column, vector, path_of = draft.column, draft.vector, draft.path
    match step:
        # Free symbols and inverses
        case pairing.Merge(pair=pair):
            return model.Merge(draft.pair(pair), *children)
        case inverses.Flip(_, twin):
            return model.Flip(column(twin.atom), *children)
        case inverses.Orient(_, twin):
            return model.Orient(column(twin.atom), *children)
        case pairing.Parity(row=row, atom=atom):
            return model.Parity(vector(row), column(atom))
        case pairing.Cancel(row=row, atom=atom):
            return model.Cancel(vector(row), column(atom), draft.cases(step, children))
        case pairing.Cycle() if not isinstance(step, on_products.Largest):
            return model.Cycle(draft.witnesses(step), draft.cases(step, children))
        case pairing.Clash(_, difference) if difference.pair is not None:
            return model.Clash(draft.pair(difference.pair))
        case pairing.Clash(_, difference):
            return model.Zero(vector(difference.vectors[0]))
        # Rewrite rules
        case destructors.Narrow(_, atom, instances):
            columns = [[*map(column, each.columns.values())] for each in instances]
            cases = list(map(model.Instance, columns, children[1:]))
            return model.Narrow(column(atom), children[0], cases)
        case destructors.Redex(_, atom, rule, match):
            return model.Redex(column(atom), rule, list(map(vector, match)))
        # Powers
        case on_powers.Compare(_, first, second):
            return model.Split(vector(first.vector ^ second.vector), *children[::-1])
        case on_powers.Least(nodes=nodes):
            return model.Least([vector(node.vector) for node in nodes], children)
        case on_powers.Level(_, path):
            return model.Level(path_of(path), *children)
        case on_powers.Bases(_, path, (start, end)):
            return model.Bases(path_of(path), vector(start), vector(end), *children)
        case on_powers.Loop():
            return powers.loop(step, children, draft)
        # AC symbols
        case on_bags.Share(parts=parts):
            return bags.share(parts, children[0], draft)
        case on_bags.Decide():
            return bags.decide(step, children, draft)
        case on_bags.Feed():
            return bags.feed(step, children, draft)
        case on_bags.Gather():
            return bags.gather(step, children, draft)
        # Diffie-Hellman
        case on_products.Classify():
            return model.Classify(vector(step.vector), column(step.atom), *children)
        case on_products.Largest():
            return products.largest(step, children, draft)
        case on_exponents.Shorten(_, path, _, exponent, power):
            added = column(exponent), column(power)
            return model.Shorten(path_of(path), *added, *children)
        case on_exponents.Returns():
            return powers.returns(step, children, draft)
        case on_exponents.Fixed():
            return powers.fixed(step, children, draft)
        case PairOff():
            return powers.pairs(step, children, draft)
        case _:
            raise NotImplementedError(f"no rule of a proof justifies {type(step).__name__}")
