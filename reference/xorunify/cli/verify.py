"""`xorunify verify`. It is trusted, so it imports no solver, parser or proof writer."""

import click

from xorunify.model.output import claim_lines
from xorunify.proof.verification import verify_source
from xorunify.running.console import Status, say, warn
from xorunify.running.timing import timeout_option, working_on
from xorunify.syntax.source import read
from xorunify_normalize.limits import Budget


@click.command()
@click.argument("proof", type=click.Path(readable=False))
@timeout_option("Give up on the file after S seconds.")
def verify(proof: str, timeout: float | None) -> Status:
    """Check a proof file, and print what it proves."""
    budget = Budget(timeout)
    source = read(proof)
    with working_on(None, budget):
        proofs = verify_source(source, budget)
    for warning in dict.fromkeys(warning for each in proofs for warning in each.warnings):
        warn(f"warning: {warning}")
    for number, each in enumerate(proofs):
        say([*([""] if number else []), *claim_lines(each.problem, each.unifiers)])
    return Status.OK
