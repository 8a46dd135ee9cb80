"""How the algorithm `guided` plugs into the driver, and how its answers are minimized."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from xorunify.checking import subsumption
from xorunify.checking.profiles import Profiles
from xorunify.guided.columns import Columns
from xorunify.guided.explanation import explain
from xorunify.guided.graph import dot
from xorunify.guided.kinds import prepare
from xorunify.guided.kinds.bags.steps import head_of
from xorunify.guided.kinds.destructors import hide_instances
from xorunify.guided.minimal import Answer, minimal
from xorunify.guided.printer import Printer
from xorunify.guided.search import Visit, leaves
from xorunify.model.problem import Problem, nodes, signature_of
from xorunify.solving import renaming
from xorunify_normalize import egraph
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Substitution, of_bindings
from xorunify_normalize.theory.theory import ac_symbols


class GuidedSearch:
    """A search for a `proof` is always recorded, and takes only steps that a proof can express."""

    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        record: bool = False,
        proof: bool = False,
        avoid: Collection[str] = (),
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.trace: list[Visit] | None = [] if record or proof else None
        self.columns: Columns | None = None  # They are set when the search starts.
        self._for_proof = proof
        self._avoid = avoid

    def finds(self) -> Iterator[Answer]:
        problem, tick = self.problem, self.budget.tick
        self.columns, kinds = prepare(
            problem.equations, nodes(problem), problem.theory, tick, self._for_proof
        )
        for leaf in leaves(self.columns, kinds, tick, self.trace):
            yield Answer(leaf)

    def unifier(self, find: Answer) -> Substitution:
        return of_bindings(find.bindings)

    def weight(self, find: Answer) -> int:
        """Only a search that guesses columns, for multisets or products, has a limit on memory."""
        return find.weight() if self.columns and self.columns.guessed else 0

    def finish(self, finds: list[Answer], minimize: bool, tick: Tick) -> list[Substitution]:
        minimize = minimize and len(finds) > 1
        if minimize and self.columns:
            finds = _minimized(finds, self.problem, self.columns, tick)
        unifiers: list[Substitution] = []
        has_fresh_variables = False
        for answer in finds:
            unifiers.append(of_bindings(answer.bindings))
            has_fresh_variables |= answer.has_fresh_variables
        if has_fresh_variables:
            unifiers = renaming.keep_names(unifiers, self.problem, tick, self._avoid)
        if minimize and hide_instances(self.problem.theory):
            return subsumption.minimize(unifiers, self.problem, tick)
        return unifiers

    def explanation(self) -> Iterable[str]:
        if not (self.columns and self.trace):
            return []
        return explain(self.trace, Printer(self.columns, signature_of(self.problem)))

    def graph(self) -> str | None:
        """Draws the recorded search so far, in Graphviz's DOT."""
        if not (self.columns and self.trace):
            return None
        return dot(self.trace, Printer(self.columns, signature_of(self.problem)))


def _minimized(
    answers: Sequence[Answer], problem: Problem, columns: Columns, tick: Tick
) -> list[Answer]:
    """The assumptions of an exact answer decide what its instances are. Others need matching."""
    if all(answer.exact for answer in answers):
        return minimal(answers, tick, lambda general, among: among)
    indexes = [_profiles(f, answers, columns, tick) for f in ac_symbols(problem.theory)]
    comparison = subsumption.Comparison([a.bindings for a in answers], problem, tick, indexes)

    def matched(general: int, among: int) -> int:
        for index in indexes:
            among = index.candidates(general, among)
        return sum(1 << special for special, _ in comparison.instances(general, among))

    kept = minimal(answers, tick, matched)
    comparison.confirm(egraph.hold)
    return kept


def _profiles(symbol: str, answers: Sequence[Answer], columns: Columns, tick: Tick) -> Profiles:
    """Indexes the answers by the values that they give to the arguments of an AC symbol."""
    head = head_of(symbol)
    bags = (atom for atom in columns.atoms if columns.heads[atom] == head)
    probes = list(dict.fromkeys(vector for bag in bags for vector in columns.args[bag]))
    return Profiles(symbol, ([*filter(None, map(a.total, probes))] for a in answers), tick)
