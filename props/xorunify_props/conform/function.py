"""Tests a Python function, as `xorunify-conform` tests a command."""

import sys
import traceback
from collections.abc import Iterator, Mapping
from itertools import chain

from xorunify import Problem, Theory, Verdict, XorunifyError
from xorunify.solving.oracle import Rules
from xorunify_normalize.theory.theory import PLAIN
from xorunify_props.conform import report, selection
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.outcome import Kind, Outcome
from xorunify_props.conform.subject import Subject
from xorunify_props.generation import MAX_SIZE, Shape
from xorunify_props.properties import Solver


class ConformanceError(XorunifyError, AssertionError):
    """A solver did not pass. `problem` is the shrunk problem, and `verdict` the verdict on it.

    There is no verdict if the solver raised, and no problem either if nothing was judged.
    """

    def __init__(
        self, message: str, problem: Problem | None = None, verdict: Verdict | None = None
    ) -> None:
        super().__init__(message)
        self.problem = problem
        self.verdict = verdict


def assert_conforms(
    solver: Solver,
    *,
    examples: int = selection.EXAMPLES,
    seed: int = 0,
    suite: bool = True,
    max_size: int = MAX_SIZE,
    signature: Mapping[str, int] | None = None,
    inv: bool = True,
    xor: bool = True,
    theory: Theory = PLAIN,
    disequations: bool = False,
    triangular: bool = False,
    require_minimal: bool = False,
    certify: bool = False,
) -> None:
    """Runs the solver on the named hard cases and on generated problems.

    Raises ConformanceError unless each answer is sound and complete. The solver may raise
    NotImplementedError for a problem that it does not support, but not for all. If it does so for
    most, a run that passes says so on standard error.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this function.
    rules = Rules(triangular=triangular, require_minimal=require_minimal, certify=certify)
    theory, warnings = (
        selection.provable(theory, rules) if isinstance(theory, Theory) else (theory, [])
    )
    sys.stderr.writelines(f"warning: {warning}\n" for warning in warnings)
    shape = Shape(max_size, signature, inv, theory, disequations, xor)
    campaign = Campaign(Function(solver, rules), shape)
    named = selection.suite(shape) if suite else []
    campaign.run([], chain(named, selection.generated(shape, examples, seed)))
    if campaign.status == "pass":
        if warning := report.warning(campaign, report.KEYWORD):
            print(warning, file=sys.stderr)  # As a Python warning, it would fail under -W error.
        return
    summary = report.summary(campaign, report.KEYWORD)
    if findings := campaign.findings():
        gravest = findings[0].outcome
        raise ConformanceError(summary, gravest.problem, gravest.verdict)
    raise ConformanceError(summary)


class Function(Subject):
    """A solver that is a Python function."""

    def __init__(self, solver: Solver, rules: Rules) -> None:
        super().__init__(rules)
        self._solver = solver

    def ask(self, problem: Problem) -> Outcome:
        try:
            answer = self._solver(problem)
            if isinstance(answer, Iterator):
                answer = list(answer)  # A generator runs, and may raise, only now.
        except NotImplementedError:
            return Outcome(problem, Kind.UNSUPPORTED)
        except Exception as error:
            trace = "".join(traceback.format_exception(error, limit=-5))
            return Outcome(problem, Kind.CRASH, trace)
        return self.read(problem, answer)
