"""The steps on free symbols, inverses and rewrite rules."""

from xorunify.guided import pairing
from xorunify.guided.kinds import destructors, inverses
from xorunify.guided.step import Step
from xorunify.proof import model
from xorunify.solving.evidence.draft import Draft


def node_for(step: Step, children: list[int], draft: Draft) -> model.Node | None:
    column, vector = draft.column, draft.vector
    match step:
        case pairing.Merge(pair=pair):
            return model.Merge(draft.pair(pair), *children)
        case inverses.Flip(_, twin):
            return model.Flip(column(twin.atom), *children)
        case inverses.Orient(_, twin):
            return model.Orient(column(twin.atom), *children)
        case destructors.Narrow(_, atom, instances):
            columns = [[*map(column, each.columns.values())] for each in instances]
            cases = list(map(model.Instance, columns, children[1:]))
            return model.Narrow(column(atom), children[0], cases)
        case destructors.Redex(_, atom, rule, match):
            return model.Redex(column(atom), rule, list(map(vector, match)))
        case pairing.Parity(row=row, atom=atom):
            return model.Parity(vector(row), column(atom))
        case pairing.Cancel(row=row, atom=atom):
            return model.Cancel(vector(row), column(atom), cases_of(step, children, draft))
        case pairing.Cycle():
            return model.Cycle(witnesses_of(step, draft), cases_of(step, children, draft))
        case pairing.Clash(_, difference) if difference.pair is not None:
            return model.Clash(draft.pair(difference.pair))
        case pairing.Clash(_, difference):
            return model.Zero(vector(difference.vectors[0]))
        case _:
            pass
    return None


def witnesses_of(cycle: pairing.Cycle, draft: Draft) -> list[model.Witness]:
    return [model.Witness(draft.column(a), draft.vector(w)) for a, w in cycle.witnesses.items()]


def cases_of(step: pairing.Pairing, children: list[int], draft: Draft) -> list[model.Case]:
    found = zip(step.pairs, children, strict=True)
    return [model.Case(draft.pair(pair), child) for pair, child in found if child]
