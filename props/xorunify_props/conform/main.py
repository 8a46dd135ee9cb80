"""The command `xorunify-conform`."""

import json
import os
import shlex
import shutil
import signal
from collections.abc import Iterable, Sequence
from itertools import chain

import click

from xorunify import InputError, Problem
from xorunify.cli import common
from xorunify.cli.verify import verified_checker_option
from xorunify.console import terminal
from xorunify.console.files import require_writable, write_atomically
from xorunify.console.timing import seconds
from xorunify.model.problem import nodes
from xorunify.solving.oracle import Rules
from xorunify.text.source import printable
from xorunify.text.theories import read_theory
from xorunify_normalize.theory.theory import require_in_class
from xorunify_props.conform import junit, report, saving, selection
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.protocol import Command
from xorunify_props.generation import Shape

_NAME = "xorunify-conform"
_TIMEOUT = 10.0
_INTERRUPTED = "interrupted"
_FLAGS = "no_inv", "no_xor", "no_suite", "disequations", "require_minimal", "triangular", "certify"
_REPEATED = {"--use": "use", "--theory": "theory_files", "-D": "flags", "--problems": "files"}
_EXIT = {
    "pass": terminal.Status.OK,
    "fail": terminal.Status.WRONG,
    "undecided": terminal.Status.UNDECIDED,
}


@click.command(context_settings={**common.HELP, "allow_interspersed_args": False})
@click.argument("command", nargs=-1, required=True, metavar="-- COMMAND...")
@click.option(
    "--examples",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"Ask N generated problems. The default is {selection.EXAMPLES}, or 0 with --problems.",
)
@click.option("--seed", default=0, metavar="N", help="Choose other generated problems.")
@click.option(
    "--timeout",
    type=seconds,
    default=_TIMEOUT,
    metavar="S",
    help=f"Allow the command S seconds a problem. The default is {_TIMEOUT:g}.",
)
@click.option("--no-inv", is_flag=True, help="Generate no inverse, and skip hard cases with one.")
@click.option("--no-xor", is_flag=True, help="Generate no XOR or 0, and skip hard cases with one.")
@click.option("--no-suite", is_flag=True, help="Skip the built-in hard cases.")
@common.theory_options
@click.option("--disequations", is_flag=True, help="Also ask problems with disequations.")
@common.require_minimal_option
@common.triangular_option
@common.certify_option
@verified_checker_option
@click.option(
    "--problems",
    "files",
    type=common.FILE,
    multiple=True,
    metavar="FILE",
    help="Ask these, not the hard cases.",
)
@click.option(
    "--save", type=common.FILE, metavar="FILE", help="Write the failures as a file for --problems."
)
@click.option(
    "--junit", "junit_file", type=common.FILE, metavar="FILE", help="Write a JUnit XML report."
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as one JSON object.")
@click.version_option(package_name="xorunify")
def conform(
    command: Sequence[str],
    examples: int | None,
    seed: int,
    timeout: float,
    no_inv: bool,
    no_xor: bool,
    no_suite: bool,
    use: Sequence[str],
    theory_files: Sequence[str],
    flags: Sequence[str],
    disequations: bool,
    files: Sequence[str],
    save: str | None,
    junit_file: str | None,
    as_json: bool,
    triangular: bool,
    require_minimal: bool,
    certify: bool,
    verified_checker: str | None,
) -> terminal.Status:
    """Test a unifier against xorunify. COMMAND keeps running, and answers each line with a line:

    \b
    request  {"id": 1, "variables": ["X"], "equations": [[TREE, TREE]], "text": "X + a =? b"}
    reply    {"id": 1, "unifiers": [{"X": TERM}]}  or  {"id": 1, "unsupported": true}

    A TREE is {"var": "X"} or ["f", TREE, ...], with xor, inv, pair and enc built in. A TERM is a
    TREE or text such as "a + b". A request has the further fields "theory" and "disequations" only
    if its problem has them.

    \b
    Exit status: 0 passed, 1 failed, 2 bad input,
    3 undecided (a time-out, or nothing was judged), 4 a fault of xorunify's own.
    """
    rules = Rules(
        triangular=triangular,
        require_minimal=require_minimal,
        certify=certify,
        verified_checker=verified_checker,
    )
    reader = common.Reader.of(use, theory_files, flags, None)
    programs = [*_files_in(command), *_files_in([rules.verified_checker or "-"])]
    inputs = [*files, *theory_files, *reader.included, *programs]
    require_writable({"--save": save, "--junit": junit_file}, inputs, saving=["--save"])
    theory = reader.theory | read_theory(reader.preamble) if reader.preamble else reader.theory
    theory, warnings = selection.provable(theory, rules)
    for warning in warnings:
        terminal.warn(f"warning: {warning}")
    shape = Shape(inv=not no_inv, xor=not no_xor, theory=theory, disequations=disequations)
    examples = (0 if files else selection.EXAMPLES) if examples is None else examples
    given = selection.from_files(files, reader)
    for problem in given if rules.needs_proof else ():
        require_in_class(nodes(problem), problem.theory, "a proof")
    named = [] if files or no_suite else selection.suite(shape)
    built_in = chain(named, selection.generated(shape, examples, seed))
    campaign = _run(Command(command, rules, timeout), shape, given, built_in, len(named) + examples)

    again = _command_line(click.get_current_context(), examples)
    if as_json:
        terminal.say([json.dumps(report.fields(campaign) | {"reproduce": again})])
    else:
        terminal.say([report.summary(campaign), f"to reproduce: {printable(again)}"])
    if junit_file is not None:
        write_atomically(junit_file, junit.xml(campaign))
    if save is not None:
        _save(save, campaign)
    if campaign.stopped == _INTERRUPTED:
        return terminal.Status.INTERRUPTED
    return _EXIT[campaign.status]


def _files_in(command: Sequence[str]) -> list[str]:
    """The solver's program, and its script or whatever other file a word names."""
    words = [shutil.which(command[0]) or command[0], *command[1:]]
    return [word for word in words if word != "-" and os.path.isfile(word)]


def _run(
    solver: Command, shape: Shape, given: Sequence[Problem], built_in: Iterable[Problem], count: int
) -> Campaign:
    if os.name != "posix":
        raise InputError(f"{_NAME} needs process groups: run it on Linux or macOS, or under WSL")
    # The child has a session of its own, so no signal to ours reaches it: we must end it.
    for number in signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    campaign = Campaign(solver, shape)
    try:
        with solver, terminal.progress(lambda: _progress(campaign, len(given) + count)):
            campaign.run(given, built_in)
    except KeyboardInterrupt:
        campaign.stopped = _INTERRUPTED
    return campaign


def _progress(campaign: Campaign, total: int) -> str:
    if campaign.shrinking:
        return f"shrinking a failure: {campaign.shrinking}"
    counts = ", ".join(f"{count:,} {kind}" for kind, count in list(campaign.counts.items()))
    total += campaign.probes
    return f"{len(campaign.outcomes):,} of {total:,} problems: {counts or 'waiting for a reply'}"


def _command_line(context: click.Context, examples: int) -> str:
    """The command line that repeats the run, with its number of examples and its seed."""
    given = context.params
    words = [_NAME, "--examples", str(examples), "--seed", str(given["seed"])]
    words += ["--timeout", f"{given['timeout']:g}"] * (given["timeout"] != _TIMEOUT)
    for flag in _FLAGS:
        words += [f"--{flag.replace('_', '-')}"] * given[flag]
    if (program := given["verified_checker"]) is not None:
        words += ["--verified-checker", program]
    for option, key in _REPEATED.items():
        words += [word for value in given[key] for word in (option, value)]
    return shlex.join([*words, "--", *given["command"]])


def _save(path: str, campaign: Campaign) -> None:
    if text := saving.problem_file(campaign):
        write_atomically(path, text)
    else:
        terminal.warn(f"no failure to save, so {printable(path)} was left as it is")


def main() -> None:
    terminal.run(conform, _NAME)
