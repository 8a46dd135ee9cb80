"""The command `xorunify audit`."""

import gc
import json
import os
from collections.abc import Sequence
from pathlib import Path

import click

from xorunify.cli import common
from xorunify.cli.verify import verified_checker_option
from xorunify.console.files import require_writable, write_atomically
from xorunify.console.proofs import ProofFile
from xorunify.console.terminal import Status, warn
from xorunify.solving.oracle import Rules
from xorunify.text.source import printable
from xorunify_normalize.errors import InputError

_WITNESSES = "xorunify-wrong"  # The folder for the files of wrong replies, unless there is --save.


@click.command(context_settings={"allow_interspersed_args": False})
@click.argument("command", nargs=-1, type=click.UNPROCESSED, metavar="-- COMMAND...")
@click.option(
    "--maude",
    type=common.FILE,
    metavar="PROGRAM",
    help="The real Maude. The default is the one on PATH.",
)
@click.option(
    "--report", "report_file", type=common.FILE, metavar="FILE", help="Write the summary as JSON."
)
@click.option("--save", type=common.FILE, metavar="DIR", help="Keep the dialogues in DIR.")
@click.option(
    "--replay", type=common.FILE, metavar="DIR", help="Judge the dialogues in DIR, and run nothing."
)
@common.certify_option
@common.proof_option
@verified_checker_option
@common.timeout_option
def audit(
    command: Sequence[str],
    maude: str | None,
    report_file: str | None,
    save: str | None,
    replay: str | None,
    certify: bool,
    proof_file: str | None,
    verified_checker: str | None,
    timeout: float | None,
) -> Status:
    """Run a command such as Tamarin, and judge every reply that Maude gives to it.

    \b
    For example: xorunify audit -- tamarin-prover --prove model.spthy

    The summary goes to standard error. The exit status is 0 if the command succeeded and every
    reply passed, 1 for a wrong reply, and otherwise 3.
    """
    if os.name != "posix":
        raise InputError("`audit` does not run on Windows")
    from xorunify.maude.dialogue import auditing, report, running, tally  # Slow to load.

    if replay is not None and (command or maude is not None or save is not None):
        raise click.UsageError("--replay runs nothing, so it takes no command, --maude or --save")
    if replay is None and not command:
        raise click.UsageError("give a command after --, or --replay DIR")
    gc.set_threshold(100_000)  # Judging makes many objects, and few of them form cycles.
    program = running.real_maude(maude) if command else ""
    folder = None if save is None else _made(save)
    inputs = Path(replay).glob("*.[io][nu]*") if replay else filter(os.path.isfile, command)
    require_writable({"--report": report_file, "--proof": proof_file}, map(str, inputs))
    witnesses = report.Witnesses(Path(save or _WITNESSES))
    keeps_proof = proof_file is not None
    rules = Rules(certify=certify, verified_checker=verified_checker, keeps_proof=keeps_proof)
    with ProofFile(proof_file) as proofs:
        result = report.Report(tally.Tally(rules, timeout, witnesses.add, proofs.add), witnesses)
        if replay is None:
            auditing.watch(command, program, folder, result)
        else:
            auditing.replay(replay, result)
    warn("\n".join(result.lines()))
    if report_file is not None:
        write_atomically(report_file, json.dumps(result.fields(), indent=1) + "\n")
    return result.status


def _made(folder: str) -> Path:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"--save {printable(folder)}: cannot be made: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"--save {printable(folder)}: this folder is not writable")
    return Path(folder).absolute()
