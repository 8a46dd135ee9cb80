"""Tests a Python function, as `xorunify-conform` tests a command."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias
from unittest import SkipTest

from xorunify import InputError, Problem, Theory, UnifierLike, Variant, Verdict, XorunifyError
from xorunify.api.answers import TermLike
from xorunify.cli.common import Reader
from xorunify.proof.verified import require_checker
from xorunify.solving.oracle import Rules
from xorunify.text.problems import as_problem
from xorunify.text.theories import require_theory
from xorunify_normalize.theory.theory import PLAIN
from xorunify_props.conform import junit, report, selection
from xorunify_props.conform.calling import Function
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.capture import is_probe
from xorunify_props.conform.known import Known
from xorunify_props.conform.plan import Outputs, Plan, count_of, shape_of
from xorunify_props.conform.subject import Subject
from xorunify_props.conform.tasks import UNIFIERS, Ask, Task, task_named
from xorunify_props.generation import MAX_SIZE
from xorunify_props.properties import Solver

_Path: TypeAlias = str | os.PathLike[str]
_Problems: TypeAlias = _Path | Iterable[Problem]
_Variants: TypeAlias = Iterable[Variant | tuple[TermLike, UnifierLike] | Mapping[str, object]]
_AnySolver: TypeAlias = Solver | Callable[[Problem], _Variants] | Callable[[Problem], TermLike]


class ConformanceError(XorunifyError, AssertionError):
    """A solver did not pass. `problem` is the shrunk problem, and `verdict` the verdict on it.

    Only unifiers and matchers get a verdict. There is no problem if too little was judged.
    """

    def __init__(
        self, message: str, problem: Problem | None = None, verdict: Verdict | None = None
    ) -> None:
        super().__init__(message)
        self.problem = problem
        self.verdict = verdict


def assert_conforms(
    solver: _AnySolver,
    *,
    ask: Ask = "unifiers",
    examples: int | None = None,
    seed: int = 0,
    suite: bool = True,
    max_size: int = MAX_SIZE,
    signature: Mapping[str, int] | None = None,
    inv: bool = True,
    xor: bool = True,
    only_sums: bool = False,
    theory: Theory = PLAIN,
    disequations: bool = False,
    triangular: bool = False,
    require_minimal: bool = False,
    certify: bool = False,
    verified_checker: _Path | None = None,
    problems: _Problems | None = None,
    known: _Problems = (),
    min_judged: float = 0,
    timeout: float | None = None,
    save: _Path | None = None,
    dump: _Path | None = None,
    junit: _Path | None = None,
    proof: _Path | None = None,
) -> None:
    """Makes the run of `xorunify-conform` on a function. The keywords are that command's options.

    Raises ConformanceError unless each answer is right. The solver may raise NotImplementedError
    for a problem that it does not support, but not for all. If it does so for most, or if a known
    failure now passes, a run that passes says so on standard error.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this function.
    if not (isinstance(min_judged, int | float) and 0 <= min_judged <= 100):
        raise InputError(f"min_judged is a percentage from 0 to 100, not {min_judged!r}")
    task = task_named(ask)
    outputs = Outputs(*(None if f is None else os.fspath(f) for f in (save, dump, junit, proof)))
    inputs = [
        os.fspath(given) for given in (problems, known) if isinstance(given, str | os.PathLike)
    ]
    outputs.require_writable(inputs, "")
    rules = _rules(triangular, require_minimal, certify, verified_checker)
    rules = replace(rules, keeps_proof=proof is not None)
    leaving_out = {"only_sums": only_sums, "inv": inv, "xor": xor, "disequations": disequations}
    plan = Plan(
        task=task,
        rules=rules,
        shape=shape_of(task, _provable(theory, rules), signature, max_size, **leaving_out),
        given=None if problems is None else _read(problems, theory, task, selection.from_files),
        known=_read(known, theory, task, selection.known_in),
        suite=suite,
        examples=count_of(examples, problems),
        seed=seed,
    )
    campaign = Campaign(Function(solver, rules, timeout, task), plan.shape, plan.known, min_judged)
    campaign.run(plan.given or (), plan.built_in())
    outputs.write(campaign, plan)
    _require_pass(campaign)


def conformance_cases(
    solver: _AnySolver,
    *,
    ask: Ask = "unifiers",
    examples: int | None = None,
    seed: int = 0,
    suite: bool = True,
    max_size: int = MAX_SIZE,
    signature: Mapping[str, int] | None = None,
    inv: bool = True,
    xor: bool = True,
    only_sums: bool = False,
    theory: Theory = PLAIN,
    disequations: bool = False,
    triangular: bool = False,
    require_minimal: bool = False,
    certify: bool = False,
    verified_checker: _Path | None = None,
    problems: _Problems | None = None,
    known: _Problems = (),
    timeout: float | None = None,
) -> list[Callable[[], None]]:
    """The run of `assert_conforms` as one test for each problem, for `pytest.mark.parametrize`.

    Each is a function that has the name of its problem. It raises ConformanceError for a failure,
    and `unittest.SkipTest` if the failure is known or the solver declines.
    """
    task, rules = task_named(ask), _rules(triangular, require_minimal, certify, verified_checker)
    leaving_out = {"only_sums": only_sums, "inv": inv, "xor": xor, "disequations": disequations}
    plan = Plan(
        task=task,
        rules=rules,
        shape=shape_of(task, _provable(theory, rules), signature, max_size, **leaving_out),
        given=None if problems is None else _read(problems, theory, task, selection.from_files),
        known=_read(known, theory, task, selection.known_in),
        suite=suite,
        examples=count_of(examples, problems),
        seed=seed,
    )
    return _cases(Function(solver, rules, timeout, task), plan)


def _cases(subject: Subject, plan: Plan) -> list[Callable[[], None]]:
    def case(
        name: str, given: Sequence[Problem], expected: Sequence[Problem]
    ) -> Callable[[], None]:
        def test() -> None:
            __tracebackhide__ = True
            campaign = Campaign(subject, plan.shape, expected)
            campaign.run(given, (), probe=not given)
            if not campaign.found and (cause := report.why_skipped(campaign.outcomes)):
                raise SkipTest(cause)
            _require_pass(campaign)

        test.__name__ = name
        return test

    known, built_in = Known(plan.known), list(plan.built_in())
    is_probing = plan.task is UNIFIERS and bool(built_in)
    asked = [*(plan.given or ()), *built_in]
    asked += (p for p in known.not_among(asked) if not (is_probing and is_probe(p)))
    names = report.distinct(problem.name or "" for problem in asked)
    cases = [case(n, [p], [p] * (p in known)) for n, p in zip(names, asked, strict=True)]
    return cases + [case(junit.PROBES, [], list(filter(is_probe, plan.known)))] * is_probing


def _rules(triangular: bool, minimal: bool, certify: bool, checker: _Path | None) -> Rules:
    if (program := None if checker is None else os.fspath(checker)) is not None:
        require_checker(program)
    return Rules(
        triangular=triangular, require_minimal=minimal, certify=certify, verified_checker=program
    )


def _provable(theory: Theory, rules: Rules) -> Theory:
    theory, warnings = selection.provable(require_theory(theory), rules)
    sys.stderr.writelines(f"warning: {warning}\n" for warning in warnings)
    return theory


def _read(
    given: _Problems,
    theory: Theory,
    task: Task,
    from_files: Callable[[Sequence[str], Reader, Task], list[Problem]],
) -> list[Problem]:
    if isinstance(given, str | os.PathLike):
        return from_files([os.fspath(given)], Reader(theory, None, None, "xorunify"), task)
    problems = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(problem, Problem) for problem in problems):
        raise InputError(
            "`problems` and `known` take the path of a file, or a collection of Problem"
        )
    return selection.posed([as_problem(problem, theory=theory) for problem in problems], task)


def _require_pass(campaign: Campaign) -> None:
    __tracebackhide__ = True
    if campaign.status == "pass":
        # As Python warnings, these would fail under -W error.
        remarks = *report.on_known(campaign), report.warning(campaign, report.KEYWORDS)
        sys.stderr.writelines(f"{remark}\n" for remark in remarks if remark)
        return
    summary = report.summary(campaign, report.KEYWORDS)
    for gravest in (finding.outcome for finding in campaign.findings()):
        verdict = gravest.verdict if isinstance(gravest.verdict, Verdict) else None
        raise ConformanceError(summary, gravest.problem, verdict)
    raise ConformanceError(summary)
