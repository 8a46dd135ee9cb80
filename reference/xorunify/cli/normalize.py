"""The command `xorunify normalize`."""

from collections.abc import Sequence

import click

from xorunify.cli import common
from xorunify.console.terminal import Status, say, warn
from xorunify.console.timing import working_on
from xorunify.model.misreadings import warnings_in
from xorunify.text.source import read
from xorunify_normalize import egraph, equality
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.printer import show
from xorunify_normalize.terms.term import subterms
from xorunify_normalize.theory.theory import beyond


@click.command()
@click.argument("term", required=False)
@common.theory_options
@common.syntax_option
@click.option("--show-rules", is_flag=True, help="Print the egglog program for the theory instead.")
@common.timeout_option
def normalize(
    term: str | None,
    use: Sequence[str],
    theory_files: Sequence[str],
    flags: Sequence[str],
    syntax: str | None,
    show_rules: bool,
    timeout: float | None,
) -> Status:
    """Print the normal form of TERM, or of standard input for -."""
    if syntax == "maude":
        raise click.UsageError("a Maude term needs its module: give `solve` a `reduce` command")
    if term is None and not show_rules:
        raise click.UsageError("give a TERM, or - for standard input")
    texts = [] if term is None else [read(term).text if term == "-" else term]
    reader = common.Reader.of(use, theory_files, flags, timeout, syntax)
    budget = Budget(timeout)
    terms, (signature, theory, _) = reader.terms(texts, budget.tick)
    if show_rules:
        left_out = (
            f"; No e-graph is asked about {f}, since {why}." for f, why in beyond(theory).items()
        )
        say([*left_out, *egraph.program(theory).splitlines()])
        return Status.OK
    for warning in warnings_in(subterms(terms), signature, theory):
        warn(f"warning: {warning}")
    budget.phase = "normalizing"
    with working_on(None, budget):
        (normal,) = equality.normal_forms(terms, theory, budget.tick)
    say([show(normal, signature)])
    return Status.OK
