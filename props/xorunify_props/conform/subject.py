"""The solver under test, and the judging of what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xorunify import InputError, LimitError, Problem, Var, Verdict
from xorunify.solving.oracle import Rules, judge_all
from xorunify.text.answers import from_values as read_answer
from xorunify_normalize.limits import Budget, Tick
from xorunify_normalize.terms.substitution import Bindings
from xorunify_normalize.terms.term import variables
from xorunify_props.conform.outcome import Kind, Outcome

JUDGING_SECONDS = 60  # The judge gets at least this, since a short limit is meant for the solver.


class Reply(NamedTuple):
    """An answer that has been read, but not judged. `Outcome` explains the last three fields."""

    problem: Problem
    unifiers: list[Bindings]
    new_variables: tuple[Var, ...]
    turn: int
    seconds: float

    def answer(self, problem: Problem, tick: Tick) -> list[Bindings]:
        return self.unifiers


class Subject(ABC):
    """The solver under test. Asking is apart from judging, which is far faster in batches."""

    can_restart = False

    def __init__(self, rules: Rules, judging_seconds: float = JUDGING_SECONDS) -> None:
        self._rules = rules
        self._seconds = judging_seconds

    @abstractmethod
    def ask(self, problem: Problem) -> Reply | Outcome:
        """Returns the reply, or at once an outcome if there is nothing to judge."""

    def restart(self) -> None:  # noqa: B027
        """If `can_restart`, the next request goes to a new process."""

    def read(
        self, problem: Problem, answer: object, turn: int = 0, seconds: float = 0
    ) -> Reply | Outcome:
        """Reads at once, since a function may go on to change the objects that it returned."""
        try:
            unifiers = read_answer(answer, problem, Budget(self._seconds).tick, "the answer")
        except InputError as error:
            return Outcome(problem, Kind.MALFORMED, str(error), turn=turn, seconds=seconds)
        except LimitError as error:
            minimal = self._rules.require_minimal
            verdict = Verdict(problem=problem, require_minimal=minimal, limit=str(error))
            return Outcome(problem, Kind.UNDECIDED, verdict=verdict, turn=turn, seconds=seconds)
        own = set(problem.variables)
        used = variables(term for unifier in unifiers for pair in unifier.items() for term in pair)
        return Reply(problem, unifiers, tuple(x for x in used if x not in own), turn, seconds)

    def judge(self, replies: Sequence[Reply | Outcome]) -> Iterator[Outcome]:
        cases = [(reply.problem, reply.answer) for reply in replies if isinstance(reply, Reply)]
        verdicts = judge_all(cases, self._rules, self._seconds)
        for reply in replies:
            yield _outcome(reply, next(verdicts)) if isinstance(reply, Reply) else reply

    def attempt(self, problem: Problem) -> Outcome:
        (outcome,) = self.judge([self.ask(problem)])
        return outcome


def _outcome(reply: Reply, verdict: Verdict | InputError) -> Outcome:
    problem, _, new, turn, seconds = reply
    if isinstance(verdict, InputError):
        return Outcome(problem, Kind.MALFORMED, str(verdict), None, "", new, turn, seconds)
    return Outcome(problem, _kind(verdict), "", verdict, "", new, turn, seconds)


def _kind(verdict: Verdict) -> Kind:
    """An answer with several faults counts as unsound before it counts as incomplete."""
    if verdict.status != "fail":
        return Kind.PASS if verdict.ok else Kind.UNDECIDED
    if not verdict.sound:
        return Kind.UNSOUND
    return Kind.NOT_MINIMAL if verdict.complete else Kind.INCOMPLETE
