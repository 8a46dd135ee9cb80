"""The solver under test, and the judging of what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xorunify import InputError, LimitError, Problem, Verdict
from xorunify.solving.oracle import Rules, judge_all
from xorunify.text.answers import from_values as read_answer
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.term import variables
from xorunify_props.conform.outcome import Kind, Outcome

JUDGING_SECONDS = 60  # The judge gets at least this, since a short limit is meant for the solver.


class Subject(ABC):
    """The solver under test. Asking is apart from judging, which is far faster in batches."""

    can_restart = False

    def __init__(self, rules: Rules, judging_seconds: float = JUDGING_SECONDS) -> None:
        self._rules = rules
        self._seconds = judging_seconds

    @abstractmethod
    def ask(self, problem: Problem) -> Outcome:
        """If the solver gives an answer, the outcome holds it for `judge`."""

    def restart(self) -> None:  # noqa: B027
        """If `can_restart`, the next request goes to a new process."""

    def read(self, problem: Problem, answer: object) -> Outcome:
        """Reads at once, since a function may go on to change the objects that it returned."""
        try:
            unifiers = read_answer(answer, problem, Budget(self._seconds).tick, "the answer")
        except InputError as error:
            return Outcome(problem, Kind.MALFORMED, str(error))
        except LimitError as error:
            minimal = self._rules.require_minimal
            verdict = Verdict(problem=problem, require_minimal=minimal, limit=str(error))
            return Outcome(problem, Kind.UNDECIDED, verdict=verdict)
        own = set(problem.variables)
        used = variables(term for unifier in unifiers for pair in unifier.items() for term in pair)
        new = tuple(x for x in used if x not in own)
        return Outcome(problem, Kind.UNDECIDED, new_variables=new, answer=lambda *_: unifiers)

    def judge(self, asked: Sequence[Outcome]) -> Iterator[Outcome]:
        cases = [(outcome.problem, outcome.answer) for outcome in asked if outcome.answer]
        verdicts = judge_all(cases, self._rules, self._seconds)
        for outcome in asked:
            yield _judged(outcome, next(verdicts)) if outcome.answer else outcome

    def attempt(self, problem: Problem) -> Outcome:
        (outcome,) = self.judge([self.ask(problem)])
        return outcome


def _judged(outcome: Outcome, verdict: Verdict | InputError) -> Outcome:
    if isinstance(verdict, InputError):
        return replace(outcome, answer=None, kind=Kind.MALFORMED, detail=str(verdict))
    return replace(outcome, answer=None, kind=_kind(verdict), verdict=verdict)


def _kind(verdict: Verdict) -> Kind:
    """An answer with several faults counts as unsound before it counts as incomplete."""
    if verdict.status != "fail":
        return Kind.PASS if verdict.ok else Kind.UNDECIDED
    if not verdict.sound:
        return Kind.UNSOUND
    return Kind.NOT_MINIMAL if verdict.complete else Kind.INCOMPLETE
