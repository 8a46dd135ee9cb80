"""The option `--verified-checker`, which tests the program before any work starts."""

import click

from xorunify.proof.verified import require_checker


def _probed(context: click.Context, option: click.Parameter, program: str | None) -> str | None:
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
