"""A run of the guided search, which can be recorded for an explanation or a proof."""

from collections.abc import Collection, Iterable, Iterator

from xorunify.checking import subsumption
from xorunify.guided.columns import Columns
from xorunify.guided.explanation import explain
from xorunify.guided.graph import dot
from xorunify.guided.kinds import prepare
from xorunify.guided.kinds.destructors import hide_instances
from xorunify.guided.minimal import Answer
from xorunify.guided.search import Visit, leaves
from xorunify.model.problem import Problem, nodes, signature_of
from xorunify.solving import renaming
from xorunify.solving.minimizing import minimized
from xorunify.solving.runs.base import BaseRun
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Substitution, of_bindings


class GuidedRun(BaseRun[Answer]):
    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        *,
        record: bool = False,
        proof: bool = False,
        avoid: Collection[str] = (),
    ) -> None:
        """A run for a `proof` is recorded, and takes only steps that the proof can have."""
        super().__init__(problem, budget, avoid)
        self.trace: list[Visit] | None = [] if record or proof else None
        self._for_proof = proof
        self.columns: Columns | None = None
        if record or proof:  # A proof has limits of its own.
            self.no_verify = None

    def _search(self) -> Iterator[Answer]:
        problem, tick = self.problem, self.budget.tick
        self.columns, kinds = prepare(
            problem.equations, nodes(problem), problem.theory, tick, self._for_proof
        )
        for leaf in leaves(self.columns, kinds, tick, self.trace):
            yield Answer(leaf)

    def _keep(self, raw: Answer) -> None:
        if self.columns and self.columns.guessed:
            self._weigh(raw.weight())
        self._found.append(raw)

    def _as_written(self, raw: Answer) -> Substitution:
        return of_bindings(raw.bindings)

    def _finish(self, found: list[Answer], minimize: bool, tick: Tick) -> list[Substitution]:
        minimize = minimize and len(found) > 1
        unifiers: list[Substitution] = []
        has_fresh_variables = False
        if minimize and self.columns:
            found = minimized(found, self.problem, self.columns, tick)
        for answer in found:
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
        return explain(self.columns, self.trace, signature_of(self.problem))

    def graph(self) -> str | None:
        """The recorded search so far, as Graphviz DOT."""
        if not (self.columns and self.trace):
            return None
        return dot(self.columns, self.trace, signature_of(self.problem))
