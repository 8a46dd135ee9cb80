"""`check` for Maude's notation: judges a transcript, command by command."""

import json

from xorunify.console.proofs import ProofFile
from xorunify.console.terminal import Status, progress, say, warn
from xorunify.console.timing import working_on
from xorunify.maude.findings import Finding, finding_on
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.reporting import Failure, command_fields, commands_of
from xorunify.maude.transcripts.echoes import Transcript
from xorunify.maude.transcripts.pairing import Pairing
from xorunify.model.variant import NO_PROOF
from xorunify.solving.oracle import Rules
from xorunify.text.source import Source, printable
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget


def check(
    problem: Source,
    transcript: Source,
    rules: Rules,
    timeout: float | None,
    as_json: bool,
    proofs: ProofFile,
) -> Status:
    printed = Transcript(transcript)
    with progress(lambda: "reading"):
        commands = list(commands_of(problem, timeout))
    if printed.is_empty:
        raise InputError(
            f"{transcript.name}: this is no transcript of Maude, as it echoes no command\n"
            f"hint: make one with `maude {problem.name} </dev/null`, and keep `set show command on`"
        )
    pairing = Pairing(commands, printed)
    statuses: set[str] = set()
    for command in commands:
        budget = Budget(timeout)
        try:
            with working_on(f"line {command.line}", budget):
                span = pairing.reply(command, budget.tick)
                finding = finding_on(command, printed, span, rules, budget)
        except (Refusal, LimitError) as error:
            finding = _undecided(Failure.of(error, problem, command))
        if as_json:
            say([json.dumps(command_fields(command, problem) | finding.fields)])
        else:
            say(map(printable, [*([""] if statuses else []), command.heading(), *finding.lines]))
        statuses.add(finding.status)
        proofs.add(finding.proof)
    if rules.needs_proof and any(command.lists_variants for command in commands):
        warn(f"warning: no reply to `get variants` is certified, since {NO_PROOF}")
    worst = {"fail": Status.WRONG, "error": Status.BAD_INPUT, "undecided": Status.UNDECIDED}
    return next((status for word, status in worst.items() if word in statuses), Status.OK)


def _undecided(failure: Failure) -> Finding:
    if failure.malformed:
        warn(f"error: {failure.report}")
    fields: dict[str, object] = {"status": "undecided", "ok": False}
    fields |= dict.fromkeys(["sound", "complete", "minimal"]) | {"limit": failure.summary}
    lines = [f"verdict:  undecided ({failure.summary})"]
    return Finding("error" if failure.malformed else "undecided", lines, fields)
