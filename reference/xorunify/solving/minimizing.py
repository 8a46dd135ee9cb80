"""A minimal set among the answers of `guided`, with matching for those that need it."""

from collections.abc import Sequence

from xorunify.checking.profiles import Profiles
from xorunify.checking.subsumption import Comparison
from xorunify.guided.columns import Columns
from xorunify.guided.kinds.bags.steps import head_of
from xorunify.guided.minimal import Answer, minimal
from xorunify.model.problem import Problem
from xorunify_normalize import egraph
from xorunify_normalize.limits import Tick
from xorunify_normalize.theory.theory import ac_symbols


def minimized(
    answers: Sequence[Answer], problem: Problem, columns: Columns, tick: Tick
) -> list[Answer]:
    if all(answer.exact for answer in answers):
        return minimal(answers, tick, lambda general, among: among)
    indexes = [_profiles(f, answers, columns, tick) for f in ac_symbols(problem.theory)]
    comparison = Comparison([answer.bindings for answer in answers], problem, tick, indexes)

    def matched(general: int, among: int) -> int:
        for index in indexes:
            among = index.candidates(general, among)
        return sum(1 << special for special, _ in comparison.instances(general, among))

    kept = minimal(answers, tick, matched)
    comparison.confirm(egraph.hold)
    return kept


def _profiles(symbol: str, answers: Sequence[Answer], columns: Columns, tick: Tick) -> Profiles:
    """The probes are the arguments of the problem's bags."""
    head = head_of(symbol)
    bags = (atom for atom in columns.atoms if columns.heads[atom] == head)
    probes = list(dict.fromkeys(vector for bag in bags for vector in columns.args[bag]))
    return Profiles(symbol, ([*filter(None, map(a.total, probes))] for a in answers), tick)
