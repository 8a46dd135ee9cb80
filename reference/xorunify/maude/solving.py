"""`solve` for Maude's notation, which prints a transcript."""

import json
from collections.abc import Sequence

from xorunify.console import answering
from xorunify.console.answering import Options
from xorunify.console.terminal import Status, say, warn
from xorunify.maude.answers import Answer, answer_to
from xorunify.maude.language.commands import Command, Use
from xorunify.maude.reporting import command_fields, commands_of
from xorunify.maude.transcripts.line_kinds import SEPARATOR
from xorunify.model.output import plural
from xorunify.text.source import Source, printable


def solve(sources: Sequence[Source], options: Options) -> Status:
    malformed = False
    with answering.Outputs(options) as outputs:
        for source in sources:
            for command in commands_of(source, options.timeout):
                answer = answer_to(command, source, options)
                if options.as_json:
                    say([json.dumps(_fields(command, source, answer, options))])
                else:
                    say(map(printable, _lines(command, answer, options)))
                if answer.failure is not None and answer.failure.malformed:
                    malformed = True
                    warn(f"error: {answer.failure.report}")
                elif answer.reduced is None:
                    placed = f"{source.name}:{command.line}:" in (answer.result.limit or "")
                    outputs.add(None if placed else f"line {command.line}", answer.result)
    return Status.BAD_INPUT if malformed else outputs.status


def _lines(command: Command, answer: Answer, options: Options) -> list[str]:
    lines = [SEPARATOR, command.heading()]
    lines += [f"*** {line}" for line in [*answer.legend, *answer.result.explanation]]
    if answer.reduced is not None:
        return [*lines, "result {}: {}".format(*answer.reduced)]
    if answer.failure is not None and not answer.unifiers:
        return [*lines, f"*** undecided: {answer.result.limit}"]
    verb = command.asks
    noun, empty = str(verb.noun), ["empty substitution"] * (verb.use is Use.NONE)
    for number, unifier in enumerate(answer.unifiers, start=1):
        bindings = [f"{x} --> {t}" for x, t in unifier.items()]
        term = map(": ".join, answer.terms[number - 1 : number])
        lines += ["", f"{noun.title()} {number}", *term, *(bindings or empty)]
    summary = answering.summary(answer.result, options, noun)
    if answer.result.limit is not None:
        return [*lines, "", f"*** {summary}"]
    if answer.bounded:
        count = plural(len(answer.unifiers), noun)
        return [*lines, "", f"*** {count}: cut at the bound{', verified' * options.verify}"]
    last = verb.last_line(bool(answer.unifiers))
    return [*lines, "", *([last] if last else []), *[f"*** {summary}"] * bool(answer.unifiers)]


def _fields(
    command: Command, source: Source, answer: Answer, options: Options
) -> dict[str, object]:
    fields = command_fields(command, source)
    limit = answer.result.limit
    if answer.reduced is not None:
        fields["sort"], fields["result"] = answer.reduced
    elif command.lists_variants:
        pairs = zip(answer.terms, answer.unifiers, strict=True)
        variants = [{"term": term, "substitution": bindings} for (_, term), bindings in pairs]
        fields |= {"variables": answer.variables, "variants": variants, "proved": False}
        if limit is not None:  # Every undecided command has this field, even `reduce`.
            fields["unifiers"] = []
    else:
        fields |= {"variables": answer.variables, "unifiers": answer.unifiers}
    fields["complete"] = limit is None and not answer.bounded
    if limit is not None:
        fields |= {"limit": limit, "found": answer.result.found}
    if options.explain:
        fields["explanation"] = [*answer.legend, *answer.result.explanation]
    return fields
