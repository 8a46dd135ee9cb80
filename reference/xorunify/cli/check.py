"""The command `xorunify check`."""

import json
from collections.abc import Sequence
from functools import partial

import click

from xorunify.cli import common
from xorunify.cli.verify import verified_checker_option
from xorunify.console.files import require_writable
from xorunify.console.proofs import ProofFile
from xorunify.console.terminal import Status, progress, say
from xorunify.console.timing import working_on
from xorunify.model import output
from xorunify.model.problem import Problem
from xorunify.model.verdict import Verdict, verdict_fields
from xorunify.solving import oracle
from xorunify.solving.batches import in_batches
from xorunify.text import answers
from xorunify.text.answers import Answer
from xorunify.text.problems import Refused
from xorunify.text.source import Source, read
from xorunify_normalize.limits import Budget


@click.command()
@click.argument("problem_file", type=common.FILE, metavar="PROBLEM")
@click.argument("answer_file", type=common.FILE, metavar="ANSWER")
@common.theory_options
@common.syntax_option
@common.triangular_option
@common.require_minimal_option
@common.certify_option
@common.proof_option
@verified_checker_option
@common.timeout_option
@common.json_option
def check(
    problem_file: str,
    answer_file: str,
    use: Sequence[str],
    theory_files: Sequence[str],
    flags: Sequence[str],
    syntax: str | None,
    timeout: float | None,
    as_json: bool,
    triangular: bool,
    require_minimal: bool,
    certify: bool,
    proof_file: str | None,
    verified_checker: str | None,
) -> Status:
    """Judge whether an answer is sound, complete and minimal.

    PROBLEM is a problem file. ANSWER is a file in JSON, such as [{"X": "a"}], or in text like the
    output of solve. One of them may be - for standard input. For a Maude file, ANSWER is what Maude
    printed for it.
    """
    if [problem_file, answer_file, *theory_files].count("-") > 1:
        raise click.UsageError("only one of the files can be standard input")
    rules = oracle.Rules(
        triangular=triangular,
        require_minimal=require_minimal,
        certify=certify,
        verified_checker=verified_checker,
        keeps_proof=proof_file is not None,
    )
    inputs = [problem_file, answer_file, *theory_files, *filter(None, [verified_checker])]
    require_writable({"--proof": proof_file}, inputs)
    others = {"--use": use, "--theory": theory_files, "-D": flags, "--triangular": rules.triangular}
    if common.is_maude(syntax, [problem_file], others):
        from xorunify.maude import checking  # Slow to load, and rarely needed.

        with ProofFile(proof_file) as proofs:
            sources = read(problem_file), read(answer_file)
            return checking.check(*sources, rules, timeout, as_json, proofs)
    reader = common.Reader.of(use, theory_files, flags, timeout, syntax)
    require_writable({"--proof": proof_file}, reader.included)
    problems = _problems(reader, read(problem_file))
    given = read(answer_file)
    with progress(lambda: "reading the answers"):
        cases = zip(problems, answers.from_source(given, problems), strict=True)
    draft, alone = partial(oracle.draft, rules=rules), partial(_alone, rules, timeout)
    statuses: set[str] = set()
    with ProofFile(proof_file) as proofs:
        for verdict in in_batches(cases, draft, alone, timeout):
            _show(verdict, as_json, first=not statuses)
            statuses.add(verdict.status)
            proofs.add(verdict.proof)
    if "fail" in statuses:
        return Status.WRONG
    return Status.UNDECIDED if "undecided" in statuses else Status.OK


def _problems(reader: common.Reader, source: Source) -> list[Problem]:
    """Reads all problems first, since answers are paired with them by name or by position."""
    problems: list[Problem] = []
    with progress(lambda: f"reading, {len(problems):,} problems so far"):
        for problem in reader.problems(source):
            if isinstance(problem, Refused):
                raise problem.error
            problems.append(problem)
    return problems


def _alone(rules: oracle.Rules, timeout: float | None, case: tuple[Problem, Answer]) -> Verdict:
    problem, answer = case
    budget = Budget(timeout)
    with working_on(problem.name, budget):
        return oracle.judge(problem, answer, rules, budget)


def _show(verdict: Verdict, as_json: bool, first: bool) -> None:
    problem = verdict.problem
    warnings = common.warned(problem)
    if as_json:
        fields = {"name": problem.name, "variables": output.variable_names(problem)}
        say([json.dumps({**fields, **verdict_fields(verdict), **warnings})])
    else:
        say([*([] if first else [""]), *output.heading(problem), str(verdict)])
