"""The command `xorunify-conform`."""

import json
import os
import re
import shlex
import shutil
import signal
from collections.abc import Sequence

import click

from xorunify import InputError
from xorunify.cli import common
from xorunify.cli.verify import verified_checker_option
from xorunify.console import terminal
from xorunify.console.timing import seconds
from xorunify.solving.oracle import Rules
from xorunify.text.source import printable
from xorunify_props.conform import report, selection
from xorunify_props.conform.campaign import Campaign
from xorunify_props.conform.plan import Outputs, Plan, count_of, shape_of
from xorunify_props.conform.protocol import Command
from xorunify_props.conform.tasks import TASKS, task_named
from xorunify_props.generation import MAX_SIZE

_NAME = "xorunify-conform"
_TIMEOUT = 10.0
_INTERRUPTED = "interrupted"
_SYMBOL = re.compile(r"([^/]+)(?:/([0-9]{1,2}))?")
_FLAGS = (
    *("no_inv", "no_xor", "only_sums", "no_suite", "disequations"),
    *("require_minimal", "triangular", "certify"),
)
# These options are repeated in the command to reproduce a run, unless they have this default.
_VALUES = {
    "timeout": _TIMEOUT,
    "ask": "unifiers",
    "signature": None,
    "max_size": MAX_SIZE,
    "min_judged": 0,
    "verified_checker": None,
}
_REPEATED = {
    "--use": "use",
    "--theory": "theory_files",
    "-D": "flags",
    "--problems": "files",
    "--known": "known_files",
}
_EXIT = {
    "pass": terminal.Status.OK,
    "fail": terminal.Status.WRONG,
    "undecided": terminal.Status.UNDECIDED,
}


def percent(text: str) -> float:
    if not 0 <= (number := float(str(text).removesuffix("%"))) <= 100:
        raise ValueError(f"{text} is not a percentage from 0 to 100")
    return number


def read_signature(text: str) -> dict[str, int]:
    """Reads a list such as `a, b, h/1, pair/2`."""
    arities: dict[str, int] = {}
    for word in text.replace(",", " ").split():
        if (found := _SYMBOL.fullmatch(word)) is None:
            cause = f"{printable(word)} is not NAME, or NAME/ARITY with an arity below 100"
            raise InputError(f"--signature: {cause}\nhint: write --signature a,b,h/1,pair/2")
        if found[1] in arities:
            raise InputError(f"--signature: {printable(found[1])} is listed twice")
        arities[found[1]] = int(found[2] or 0)
    return arities


@click.command(context_settings={**common.HELP, "allow_interspersed_args": False})
@click.argument("command", nargs=-1, required=True, metavar="-- COMMAND...")
@click.option(
    "--ask",
    type=click.Choice(list(TASKS)),
    default="unifiers",
    help="What the command is asked for. The default is unifiers.",
)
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
@click.option("--only-sums", is_flag=True, help="Ask only sums of variables and constants.")
@click.option("--signature", metavar="LIST", help="Use only these free symbols, as in a,b,h/1.")
@click.option(
    "--max-size",
    default=MAX_SIZE,
    metavar="N",
    help=f"Generate problems of at most N symbols. The default is {MAX_SIZE}.",
)
@click.option("--no-suite", is_flag=True, help="Skip the built-in hard cases.")
@common.theory_options
@click.option("--disequations", is_flag=True, help="Also ask problems with disequations.")
@common.require_minimal_option
@common.triangular_option
@common.certify_option
@common.proof_option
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
    "--known",
    "known_files",
    type=common.FILE,
    multiple=True,
    metavar="FILE",
    help="Expect these problems to fail.",
)
@click.option(
    "--min-judged",
    type=percent,
    default=0,
    metavar="PERCENT",
    help="Exit with 3 if a smaller share of the problems was judged.",
)
@click.option(
    "--save",
    type=common.FILE,
    metavar="FILE",
    help="Write the failures, for --problems or --known.",
)
@click.option(
    "--dump", type=common.FILE, metavar="FILE", help="Write all problems, for --problems."
)
@click.option(
    "--junit", "junit_file", type=common.FILE, metavar="FILE", help="Write a JUnit XML report."
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as one JSON object.")
@click.version_option(package_name="xorunify")
def conform(
    command: Sequence[str],
    ask: str,
    examples: int | None,
    seed: int,
    timeout: float,
    no_inv: bool,
    no_xor: bool,
    only_sums: bool,
    signature: str | None,
    max_size: int,
    no_suite: bool,
    use: Sequence[str],
    theory_files: Sequence[str],
    flags: Sequence[str],
    disequations: bool,
    files: Sequence[str],
    known_files: Sequence[str],
    min_judged: float,
    save: str | None,
    dump: str | None,
    proof_file: str | None,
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
    if its problem has them. With --ask, it has the field "ask", and the reply has "matchers",
    "variants" or "normal_form" in the place of "unifiers".

    \b
    Exit status: 0 passed, 1 failed, 2 bad input,
    3 undecided (a time-out, or too little was judged), 4 a fault of xorunify's own.
    """
    rules = Rules(
        triangular=triangular,
        require_minimal=require_minimal,
        certify=certify,
        verified_checker=verified_checker,
        keeps_proof=proof_file is not None,
    )
    task, outputs = task_named(ask), Outputs(save, dump, junit_file, proof_file)
    reader = common.Reader.of(use, theory_files, flags, None)
    programs = [*_files_in(command), *_files_in([rules.verified_checker or "-"])]
    inputs = [*files, *known_files, *theory_files, *reader.included, *programs]
    outputs.require_writable(inputs, "--")
    theory, warnings = selection.provable(selection.theory_of(reader), rules)
    for warning in warnings:
        terminal.warn(f"warning: {warning}")
    symbols = None if signature is None else read_signature(signature)
    leaving_out = {"only_sums": only_sums, "inv": not no_inv, "xor": not no_xor}
    plan = Plan(
        task=task,
        rules=rules,
        shape=shape_of(task, theory, symbols, max_size, disequations=disequations, **leaving_out),
        given=selection.from_files(files, reader, task) if files else None,
        known=selection.known_in(known_files, reader, task),
        suite=not no_suite,
        examples=count_of(examples, files or None),
        seed=seed,
    )
    campaign = _run(Command(command, rules, timeout, task), plan, min_judged)
    _report(campaign, _command_line(click.get_current_context(), plan.examples), as_json)
    outputs.write(campaign, plan)
    if save is not None and not any(outcome.kind.is_failure for outcome in campaign.outcomes):
        terminal.warn(f"no failure to save, so {printable(save)} was left as it is")
    if campaign.stopped == _INTERRUPTED:
        return terminal.Status.INTERRUPTED
    return _EXIT[campaign.status]


def _report(campaign: Campaign, again: str, as_json: bool) -> None:
    if as_json:
        terminal.say([json.dumps(report.fields(campaign) | {"reproduce": again})])
    else:
        terminal.say([report.summary(campaign), f"to reproduce: {printable(again)}"])


def _files_in(command: Sequence[str]) -> list[str]:
    """The solver's program, and its script or whatever other file a word names."""
    words = [shutil.which(command[0]) or command[0], *command[1:]]
    return [word for word in words if word != "-" and os.path.isfile(word)]


def _run(solver: Command, plan: Plan, min_judged: float) -> Campaign:
    if os.name != "posix":
        raise InputError(f"{_NAME} needs process groups: run it on Linux or macOS, or under WSL")
    # The child has a session of its own, so no signal to ours reaches it: we must end it.
    for number in signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    campaign, total = Campaign(solver, plan.shape, plan.known, min_judged), len(plan.names())
    try:
        with solver, terminal.progress(lambda: _progress(campaign, total)):
            campaign.run(plan.given or (), plan.built_in())
    except KeyboardInterrupt:
        campaign.stopped = _INTERRUPTED
    return campaign


def _progress(campaign: Campaign, total: int) -> str:
    if campaign.shrinking:
        return f"shrinking a failure: {campaign.shrinking}"
    counts = ", ".join(f"{count:,} {kind}" for kind, count in list(campaign.counts.items()))
    total += len(campaign.in_role("probe", "known"))
    return f"{len(campaign.outcomes):,} of {total:,} problems: {counts or 'waiting for a reply'}"


def _command_line(context: click.Context, examples: int) -> str:
    """The command line that repeats the run, with its number of examples and its seed."""
    given = context.params
    words = [_NAME, "--examples", str(examples), "--seed", str(given["seed"])]
    for flag in _FLAGS:
        words += [f"--{flag.replace('_', '-')}"] * given[flag]
    words += ["--certify"] * (given["proof_file"] is not None and not given["certify"])
    for key, default in _VALUES.items():
        value = f"{given[key]:g}" if isinstance(given[key], float) else str(given[key])
        words += [f"--{key.replace('_', '-')}", value] * (given[key] != default)
    for option, key in _REPEATED.items():
        words += [word for value in given[key] for word in (option, value)]
    return shlex.join([*words, "--", *given["command"]])


def main() -> None:
    terminal.run(conform, _NAME)
