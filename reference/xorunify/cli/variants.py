"""The command `xorunify variants`."""

import json
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import click

from xorunify.cli import common
from xorunify.console import variants as writing
from xorunify.console.terminal import Status, say
from xorunify.console.timing import working_on
from xorunify.model import output
from xorunify.model.problem import Problem, about
from xorunify.model.variant import NO_PROOF, verdict_fields
from xorunify.solving.variants.computing import ALGORITHMS, Algorithm, Computation
from xorunify.solving.variants.judging import judge
from xorunify.text.answers import claimed_variants
from xorunify.text.source import Source, read
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.theory.widening import Question

_PROVING = "--proof", "--certify", "--verified-checker"


class _Method(NamedTuple):
    algorithm: Algorithm
    minimized: bool
    verified: bool

    def text(self, is_beyond: bool) -> str:
        verified = "verified by the e-graph" if self.verified else "not verified"
        verified = output.CONFIRMED if is_beyond and self.verified else verified
        complete = f"complete (by {self.algorithm}, without a proof)"
        return ", ".join([complete, *["minimal"] * self.minimized, verified])


def _no_proof(context: click.Context, option: click.Parameter, value: str | None) -> None:
    if value is not None and not context.resilient_parsing:
        raise click.UsageError(f"{NO_PROOF}, so none of {', '.join(_PROVING)} applies")


@click.command()
@click.argument("term")
@common.theory_options
@common.syntax_option
@click.option("--algorithm", type=click.Choice(ALGORITHMS), help="The default is cases.")
@click.option("--no-minimize", is_flag=True, help="Keep variants that are instances of others.")
@click.option("--no-verify", is_flag=True, help="Do not have the e-graph confirm each variant.")
@click.option("--explain", is_flag=True, help="Show how many variants each step kept.")
@click.option("--check", type=common.FILE, metavar="FILE", help="Judge the variants in FILE.")
@common.require_minimal_option
@common.timeout_option
@common.json_option
@click.option(
    *_PROVING, is_flag=False, flag_value="-", callback=_no_proof, expose_value=False, hidden=True
)
def variants(
    term: str,
    use: Sequence[str],
    theory_files: Sequence[str],
    flags: Sequence[str],
    syntax: str | None,
    algorithm: Algorithm | None,
    no_minimize: bool,
    no_verify: bool,
    explain: bool,
    check: str | None,
    require_minimal: bool,
    timeout: float | None,
    as_json: bool,
) -> Status:
    """Print a complete set of variants of TERM, or judge a claimed one.

    TERM or FILE may be - for standard input. FILE is in text or JSON, as this command prints them.

    \b
    Example: xorunify variants 'X + a'
    """
    if syntax == "maude":
        raise click.UsageError("a Maude term needs its module: give `solve` a `get variants`")
    if [term, check, *theory_files].count("-") > 1:
        raise click.UsageError("only one of the inputs can be standard input")
    if check is None and require_minimal:
        raise click.UsageError("--require-minimal applies only with --check")
    if check is not None and (algorithm or no_minimize or no_verify or explain):
        options = "--algorithm, --no-minimize, --no-verify and --explain"
        raise click.UsageError(f"{options} do not apply with --check")
    text, claimed = read(term).text if term == "-" else term, None if check is None else read(check)
    reader = common.Reader.of(use, theory_files, flags, timeout, syntax)
    with working_on(None, budget := Budget(timeout)):
        terms, (signature, theory, _) = reader.terms([text], budget.tick)
        problem = about(Question(terms, signature, theory))
    if claimed is not None:
        return _check(problem, claimed, budget, require_minimal, as_json)
    method = _Method(algorithm or "cases", not no_minimize, not no_verify)
    return _compute(problem, method, budget, explain, as_json)


def _compute(
    problem: Problem, method: _Method, budget: Budget, explain: bool, as_json: bool
) -> Status:
    """At a limit no variant is shown, since the rows of an unfinished computation are none."""
    work, warnings = Computation(problem, budget), common.warned(problem)
    fields: dict[str, object] = {"variants": [], "complete": False}
    lines, limit, beyond = [], None, output.beyond_fields(problem)
    try:
        with working_on(None, budget):
            found = work.variants(
                method.algorithm, minimize=method.minimized, verify=method.verified
            )
            budget.phase = "printing"
            if as_json:
                fields = writing.fields(problem, found, budget.tick)
                fields |= {"complete": True, **method._asdict(), "proved": False}
                if beyond:
                    fields |= {"verified": False, **(beyond if method.verified else {})}
            else:
                lines = writing.lines(problem, found, budget.tick)
                lines.append(
                    f"# {output.plural(len(found), 'variant')}: {method.text(bool(beyond))}"
                )
    except LimitError as error:
        fields["limit"], lines, limit = str(error), [f"# undecided: {error}"], error
    steps = output.legible(problem, work.explanation()) if explain else []
    if as_json:
        _say_json(problem, {**fields, **({"explanation": steps} if explain else {}), **warnings})
    else:
        say([*output.heading(problem), *(f"# {step}" for step in steps), *lines])
    if limit is not None:
        raise limit
    return Status.OK


def _check(
    problem: Problem, claimed: Source, budget: Budget, require_minimal: bool, as_json: bool
) -> Status:
    warnings, reading = common.warned(problem), partial(claimed_variants, claimed)
    with working_on(None, budget):
        verdict = judge(problem, reading, budget, require_minimal=require_minimal)
    if as_json:
        _say_json(problem, {**verdict_fields(verdict), **warnings})
    else:
        say([*output.heading(problem), str(verdict)])
    return {"pass": Status.OK, "fail": Status.WRONG, "undecided": Status.UNDECIDED}[verdict.status]


def _say_json(problem: Problem, fields: dict[str, object]) -> None:
    say([json.dumps({"variables": output.variable_names(problem), **fields})])
