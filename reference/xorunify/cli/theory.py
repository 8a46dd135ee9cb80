"""The command `xorunify theory`."""

import json
from collections.abc import Sequence

import click

from xorunify.cli import common
from xorunify.console.terminal import Status, say, warn
from xorunify.console.timing import seconds, working_on
from xorunify.model.output import legible, plural
from xorunify.model.problem import about
from xorunify.solving.fitness import Finding, findings
from xorunify.text.theories import first_context
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.term import ZERO
from xorunify_normalize.theory.theory import PLAIN, notes_of
from xorunify_normalize.theory.widening import Question

_WORDS = {True: "yes", False: "NO", None: "not shown"}


@click.command()
@click.argument("file", type=common.FILE)
@common.flags_option
@common.syntax_option
@click.option(
    "--timeout",
    type=seconds,
    default="60",
    metavar="S",
    help="Give up after S seconds. The default is 60.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as one JSON object.")
def theory(
    file: str, flags: Sequence[str], syntax: str | None, timeout: float, as_json: bool
) -> Status:
    """Test that the equations of a theory file or a Tamarin model are fit to use.

    They must terminate, be confluent, and give each symbol finitely many variants. The exit status
    is 0 if all three are shown, 1 with a counterexample, and 3 if one could not be shown.
    """
    if common.is_maude(syntax, [file], {}):
        raise click.UsageError(
            "give a theory file or a Tamarin model; `solve` tests a Maude module"
        )
    reader = common.Reader.of((), [file], flags, timeout, syntax)
    with working_on(None, budget := Budget(timeout)):
        context = first_context(PLAIN, reader.syntax, reader.preamble, budget.tick, tested=False)
        signature, laws, _ = context
        problem = about(Question([ZERO], signature, laws))
        report = findings(problem, budget)
    warnings = [*notes_of(laws).warnings, *signature.remarks]
    for warning in warnings:
        warn(f"warning: {warning}")
    results = {finding.holds for finding in report.values()}
    status = "fail" if False in results else "undecided" if None in results else "pass"
    if as_json:
        fields = {name: finding._asdict() for name, finding in report.items()}
        say([json.dumps({"status": status, **fields, "warnings": warnings})])
    else:
        lines = [line for name, finding in report.items() for line in _lines(name, finding)]
        say([*legible(problem, lines), f"{'verdict:':13}{status}"])
    return {"pass": Status.OK, "fail": Status.WRONG, "undecided": Status.UNDECIDED}[status]


def _lines(name: str, finding: Finding) -> list[str]:
    counts = (f"{symbol}: {plural(n, 'variant')}" for symbol, n in finding.counts.items())
    return [
        f"{name + ':':13}{_WORDS[finding.holds]}",
        *(f"  {x}" for x in (*counts, *finding.details)),
    ]
