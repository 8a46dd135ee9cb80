"""Answers each problem for the command `solve`, in any notation, and writes its output files."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from itertools import islice

from xorunify.checking.soundness import Hold
from xorunify.combination.optimized import Optimization
from xorunify.console.files import write_atomically
from xorunify.console.terminal import Status, warn
from xorunify.console.timing import working_on
from xorunify.model.output import BY_NARROWING, CONFIRMED, legible, plural
from xorunify.model.problem import Problem, nodes
from xorunify.solving.algorithms import Algorithm, AnyRun, posed_for, start
from xorunify.solving.batches import in_batches
from xorunify.solving.evidence import writer
from xorunify.solving.evidence.proving import proof_of
from xorunify.solving.guided_search import GuidedSearch
from xorunify.solving.narrowing_search import NarrowingSearch
from xorunify.text.problems import Refused
from xorunify_normalize import egraph
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.theory.theory import cause_beyond, require_in_class

INTERRUPTED = "interrupted"
# After a limit, the whole explanation would take as long to write as the search took.
_LINES_AFTER_A_LIMIT = 200
_SECONDS_AFTER_A_LIMIT = 0.5  # This much time is spent on finishing the unifiers found so far.


@dataclass(frozen=True, kw_only=True)
class Options:
    algorithm: Algorithm = "guided"
    without: Sequence[Optimization] = ()
    minimize: bool = True
    verify: bool = True
    timeout: float | None = None
    most: int | None = None
    explain: bool = False
    as_json: bool = False
    proof_file: str | None = None
    graph_file: str | None = None
    # This option is suggested if only verification reaches a limit. It is None for a notation in
    # which printing the answer might reach a limit too.
    no_verify: str | None = None

    @property
    def record(self) -> bool:
        return self.explain or self.proof_file is not None or self.graph_file is not None


@dataclass
class Result:
    unifiers: list[Substitution] = field(default_factory=list)
    limit: str | None = None  # This says why the unifiers may not be complete.
    found: int = 0  # The search found this many, before minimizing.
    cut_off: bool = False  # This is set if the limit is `Options.most`.
    explanation: list[str] = field(default_factory=list)
    proof: writer.Written | None = None
    graph: str | None = None
    is_narrowed: bool = False  # Whether the algorithm was `narrowing`.
    is_beyond: bool = False  # Whether the problem reaches beyond the class.


def answers(
    problems: Iterable[Problem | Refused], options: Options
) -> Iterator[tuple[Problem | Refused, Result]]:
    """Yields each problem with its `answer`, in order. Small problems are verified together."""

    def alone(problem: Problem | Refused) -> tuple[Problem | Refused, Result]:
        return problem, answer(problem, options)

    def draft(problem: Problem | Refused, budget: Budget, hold: Hold) -> tuple[Problem, Result]:
        if isinstance(problem, Refused):
            raise problem.error
        run = start(problem, budget, options.algorithm, options.without)
        return problem, _solved(run, options, hold)

    problems = (p if isinstance(p, Refused) else posed_for(options.algorithm, p) for p in problems)
    if options.record:
        return (alone(problem) for problem in problems)
    return in_batches(problems, draft, alone, options.timeout)


def answer(problem: Problem | Refused, options: Options) -> Result:
    """Solves one problem. After a limit or Ctrl-C, the result holds some of the unifiers found."""
    if isinstance(problem, Refused):
        return Result(limit=str(problem.error))
    budget = Budget(options.timeout)
    proof = options.proof_file is not None
    if options.graph_file is not None:
        require_in_class(nodes(problem), problem.theory, "a graph")
    run = start(
        problem, budget, options.algorithm, options.without, record=options.record, proof=proof
    )
    try:
        with working_on(problem.name, budget):
            result = _solved(run, options, egraph.hold)
            if options.proof_file and not run.cut_off:
                result.proof = _proof(run, result.unifiers)
    except (LimitError, KeyboardInterrupt) as error:
        unifiers = run.salvage(Budget(_SECONDS_AFTER_A_LIMIT), verify=options.verify)
        limit = str(error) if isinstance(error, LimitError) else INTERRUPTED
        result = _result(run, unifiers, limit)
    if options.explain:
        lines = run.search.explanation()
        stopped = result.limit is not None and not result.cut_off
        result.explanation = legible(problem, _shortened(lines) if stopped else list(lines))
    if options.graph_file is not None and isinstance(run.search, GuidedSearch):
        result.graph = run.search.graph()
    return result


def _solved(run: AnyRun, options: Options, hold: Hold) -> Result:
    minimize, verify, most = options.minimize, options.verify, options.most
    unifiers = run.solve(
        minimize=minimize, verify=verify, most=most, hold=hold, no_verify=options.no_verify
    )
    limit = f"the search was stopped by --max-unifiers {most}" if run.cut_off else None
    return replace(_result(run, unifiers, limit), cut_off=run.cut_off)


def _result(run: AnyRun, unifiers: list[Substitution], limit: str | None) -> Result:
    result = Result(unifiers, limit, run.budget.found)
    if isinstance(run.search, NarrowingSearch):
        result.is_narrowed = True
        result.is_beyond = bool(cause_beyond(nodes(run.problem), run.problem.theory))
    return result


def _proof(run: AnyRun, unifiers: Sequence[Substitution]) -> writer.Written | None:
    """If a limit stops the proof, the answer still stands, and the user is warned."""
    try:
        return proof_of(run, unifiers)
    except LimitError as error:
        warn(f"no proof: {error}")
        return None


def _shortened(lines: Iterable[str]) -> list[str]:
    shown = list(islice(lines, _LINES_AFTER_A_LIMIT + 1))
    return shown[:_LINES_AFTER_A_LIMIT] + ["..."] * (len(shown) > _LINES_AFTER_A_LIMIT)


def summary(result: Result, options: Options, noun: str = "unifier") -> str:
    """Says how many unifiers, matchers or variants are shown, and what is known of them."""
    count = plural(len(result.unifiers), noun)
    if result.limit is None:
        complete = "complete (by cases, without a proof)" if noun == "variant" else "complete"
        complete += f" ({BY_NARROWING})" * result.is_narrowed
        qualities = [complete, *["minimal"] * options.minimize, *confirmation(result, options)]
        return f"{count}: {', '.join(qualities)}"
    if result.found > len(result.unifiers):
        count = f"{plural(result.found, noun)} found, {len(result.unifiers):,} shown"
        return f"undecided, {count}: {result.limit}"
    return f"undecided, {count} so far: {result.limit}"


def confirmation(result: Result, options: Options) -> list[str]:
    return [CONFIRMED if result.is_beyond else "verified"] * options.verify


def basis_fields(result: Result, options: Options) -> dict[str, object]:
    """What an answer of `narrowing`, or any answer beyond the class, rests on, for JSON."""
    confirmed = ("rewriting" if result.is_beyond else "e-graph") if options.verify else None
    fields: dict[str, object] = {"proved": False, "confirmed_by": confirmed}
    if result.is_narrowed:
        return {"algorithm": "narrowing", **fields}
    return fields if result.is_beyond else {}


class Outputs(AbstractContextManager["Outputs"]):
    """Gathers a command's status, proofs and graphs, and writes the files even after an error."""

    def __init__(self, options: Options) -> None:
        self.status = Status.OK
        self._options = options
        self._problems = 0
        self._proofs: list[writer.Written] = []
        self._graphs: list[str] = []

    def add(self, name: str | None, result: Result) -> None:
        """Call this after printing the result, since it raises again a Ctrl-C that cut it short."""
        self._problems += 1
        self._proofs += [result.proof] if result.proof else []
        self._graphs += [result.graph] if result.graph else []
        if result.limit == INTERRUPTED:
            raise KeyboardInterrupt
        if result.limit:
            warn(f"undecided: {name + ': ' if name else ''}{result.limit}")
        if result.limit or (self._options.proof_file and not result.proof):
            self.status = Status.UNDECIDED

    def __exit__(self, *error: object) -> None:
        proofs, graphs = self._proofs, self._graphs
        if (path := self._options.graph_file) is not None:
            if graphs:
                write_atomically(path, "".join(graphs))
            self._warn_if_partial("graph", len(graphs))
        if (path := self._options.proof_file) is not None:
            if proofs:
                write_atomically(path, writer.file_text(proofs))
            self._warn_if_partial("proof", len(proofs))

    def _warn_if_partial(self, kind: str, covered: int) -> None:
        if not covered:
            warn(f"warning: the {kind} file was not written")
        elif covered < self._problems:
            warn(f"warning: the {kind} file covers {covered} of {self._problems} problems")
