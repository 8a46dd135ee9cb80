"""The command `xorunify verify`. It is trusted, so it imports no solver, parser or proof writer."""

import json

import click

from xorunify.console.terminal import Status, say, warn
from xorunify.console.timing import seconds, working_on
from xorunify.model.output import claim_lines, legible, unifier_fields
from xorunify.model.problem import statements
from xorunify.proof.model import Proof
from xorunify.proof.verification import verify_source
from xorunify.proof.verified import Unreadable, confirm, require_checker
from xorunify.text.source import read
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Budget

_BOTH = "the verified checker accepts this claim too"
_STRICT = "hint: it reads only strict JSON in UTF-8, as `xorunify solve --proof` writes it"


def _probed(context: click.Context, option: click.Parameter, program: str | None) -> str | None:
    """Tests the program before any work starts."""
    if program is not None and not context.resilient_parsing:
        require_checker(program)
    return program


verified_checker_option = click.option(
    "--verified-checker",
    type=click.Path(readable=False),
    metavar="PROGRAM",
    callback=_probed,
    help="Have this program, a build of xorunify-verified, check each proof as well.",
)


@click.command()
@click.argument("proof", type=click.Path(readable=False))
@verified_checker_option
@click.option("--timeout", type=seconds, metavar="S", help="Give up on the file after S seconds.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a proof and line.")
def verify(
    proof: str, verified_checker: str | None, timeout: float | None, as_json: bool
) -> Status:
    """Check a proof file, and print what it proves."""
    budget = Budget(timeout)
    source = read(proof)
    with working_on(None, budget):
        proofs = verify_source(source, budget)
        if verified_checker is not None:
            budget.phase = "running the verified checker"
            try:
                confirm(verified_checker, source.content, proofs, budget.tick)
            except Unreadable as error:
                raise InputError(f"{source.name}: {error}\n{_STRICT}") from None
    for warning in dict.fromkeys(warning for each in proofs for warning in each.warnings):
        warn(f"warning: {warning}")
    both = verified_checker is not None
    for number, each in enumerate(proofs):
        if as_json:
            say([json.dumps(_fields(each) | {"verified_checker": both})])
        else:
            lines = claim_lines(each.problem, each.unifiers)
            say([*([""] if number else []), *lines, *[_BOTH] * both])
    return Status.OK


def _fields(proof: Proof) -> dict[str, object]:
    problem = proof.problem
    text = "\n".join(legible(problem, statements(problem)))
    warnings = {"warnings": list(proof.warnings)} if proof.warnings else {}
    return {
        "name": problem.name,
        "problem": text,
        **unifier_fields(problem, proof.unifiers),
        **warnings,
    }
