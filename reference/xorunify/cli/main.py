"""The command `xorunify`, which groups the others."""

import click

from xorunify.cli import common
from xorunify.cli.audit import audit
from xorunify.cli.check import check
from xorunify.cli.normalize import normalize
from xorunify.cli.solve import solve
from xorunify.cli.theory import theory
from xorunify.cli.variants import variants
from xorunify.cli.verify import verify
from xorunify.console import terminal


@click.group(
    commands=[solve, check, audit, variants, normalize, theory, verify],
    context_settings=common.HELP,
)
@click.version_option(package_name="xorunify")
def xorunify() -> None:
    """Unification modulo XOR and key inverse, with sorts, rules, multisets and Diffie-Hellman.

    \b
    Exit status: 0 answered or passed, 1 the checked thing is wrong, 2 bad input,
    3 undecided at a limit, 4 a fault of xorunify's own.
    """


def main() -> None:
    terminal.run(xorunify, "xorunify")
