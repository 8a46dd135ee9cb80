"""The solver under test, and the judging of what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xorunify import InputError, LimitError, Problem, Verdict
from xorunify.solving.oracle import Rules
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.term import variables
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.conform.tasks import UNIFIERS, Task

JUDGING_SECONDS = 60  # The judge gets at least this, since a short limit is meant for the solver.


class Subject(ABC):
    """The solver under test. Asking is apart from judging, which is far faster in batches."""

    can_restart = False

    def __init__(self, rules: Rules, timeout: float | None = None, task: Task = UNIFIERS) -> None:
        self.task, self._rules = task, rules
        self._seconds = max(timeout or 0, JUDGING_SECONDS)

    @abstractmethod
    def ask(self, problem: Problem) -> Outcome:
        """If the solver gives an answer, the outcome holds it for `judge`."""

    def restart(self) -> None:  # noqa: B027
        """If `can_restart`, the next request goes to a new process."""

    def read(self, problem: Problem, answer: object) -> Outcome:
        """Reads at once, since a function may go on to change the objects that it returned."""
        try:
            members = self.task.read(answer, problem, Budget(self._seconds).tick)
        except InputError as error:
            return Outcome(problem, Kind.MALFORMED, str(error))
        except LimitError as error:
            minimal = self._rules.require_minimal
            verdict = Verdict(problem=problem, require_minimal=minimal, limit=str(error))
            return Outcome(problem, Kind.UNDECIDED, verdict=verdict)
        own = set(problem.variables)
        used = variables(term for member in members for term in member.terms)
        new = tuple(x for x in used if x not in own)
        return Outcome(problem, Kind.UNDECIDED, new_variables=new, answer=members)

    def judge(self, asked: Sequence[Outcome]) -> Iterator[Outcome]:
        """An outcome that passes forgets its reply, since no report shows that."""
        cases = [(o.problem, o.answer) for o in asked if o.answer is not None]
        rulings = self.task.judge(cases, self._rules, self._seconds)
        for outcome in asked:
            if outcome.answer is None:
                yield outcome
                continue
            kind, verdict, detail = next(rulings)
            judged = replace(outcome, kind=kind, verdict=verdict, detail=detail)
            yield replace(judged, answer=None, reply=None) if kind is Kind.PASS else judged

    def attempt(self, problem: Problem) -> Outcome:
        (outcome,) = self.judge([self.ask(problem)])
        return outcome
