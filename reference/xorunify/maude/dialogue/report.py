"""The result of an audit: a summary, a JSON object, and a Maude file for each wrong reply."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from xorunify.console.files import write_atomically
from xorunify.console.terminal import Status
from xorunify.maude.dialogue.tally import MAX_WRONG, Group, Tally, Wrong
from xorunify.model.output import plural
from xorunify.text.source import printable
from xorunify_normalize.errors import InputError

_ALWAYS, _IF_ANY = ("sent", "distinct", "passed"), ("proved", "wrong", "undecided", "not awaited")
_SHOWN, _WIDTH = 3, 300  # The summary has so many faults of each kind, and so long lines.
_WORDS = {Status.OK: "pass", Status.WRONG: "fail"}


@dataclass
class Witnesses:
    """Writes the file for a wrong reply at once, so that it outlives any end of the audit."""

    folder: Path
    fields: dict[str, dict[str, object]] = field(default_factory=dict)  # By the file's name.
    lines: list[str] = field(default_factory=list)

    def add(self, wrong: Wrong) -> None:
        module, command = wrong.said.key
        witness = [printable(line) for line in wrong.finding.lines]
        text = "".join([module, "\n", *(f"*** | {line}\n" for line in witness), command, "\n"])
        name = f"wrong-{hashlib.sha256((module + command).encode()).hexdigest()[:8]}.maude"
        if name in self.fields or len(self.fields) >= MAX_WRONG:
            return
        file: str | None = str(self.folder / name)
        try:
            self.folder.mkdir(exist_ok=True)
            write_atomically(note := str(self.folder / name), text)
        except (OSError, InputError):
            file, note = None, f"{self.folder} cannot be written; --report would hold the file"
        about = {"place": wrong.place, "command": command, "file": file, "reproduction": text}
        self.fields[name] = about | wrong.finding.fields
        if len(self.fields) <= _SHOWN:
            self.lines += [f"wrong reply at {wrong.place}: {' '.join(command.split())}"]
            self.lines += [f"  {line}" for line in [*witness[:-1], f"to reproduce: {note}"]]


@dataclass
class Report:
    """`causes` says what kept the audit from passing, apart from the replies."""

    tally: Tally
    witnesses: Witnesses
    dialogues: int = 0
    command_status: int | None = None
    causes: list[str] = field(default_factory=list)
    is_interrupted: bool = False

    @property
    def status(self) -> Status:
        if self.tally.total("wrong"):
            return Status.WRONG
        if self.tally.is_at_fault:
            return Status.OUR_FAULT
        if self.is_interrupted:
            return Status.INTERRUPTED
        return Status.UNDECIDED if self.causes or self.tally.undecided else Status.OK

    def lines(self) -> Iterator[str]:
        yield f"xorunify audit: {plural(self.dialogues, 'dialogue')} with Maude"
        yield from self._table()
        yield from map(_fitted, self.witnesses.lines)
        if (more := len(self.witnesses.fields) - _SHOWN) > 0:
            yield f"{plural(more, 'more command')} with a wrong reply: see {self.witnesses.folder}"
        groups = sorted(self.tally.undecided.items(), key=lambda group: -group[1].count)
        for cause, group in groups[:_SHOWN]:
            yield from _group_lines("undecided", cause, group)
        if groups[_SHOWN:]:
            yield f"{plural(len(groups) - _SHOWN, 'more cause')} of undecided replies: see --report"
        if group_left := self.tally.unawaited:
            yield from _group_lines("not awaited", "the client left before the reply", group_left)
        if self.tally.rules.needs_proof:
            by = (
                "proof that both checkers accept"
                if self.tally.rules.verified_checker
                else "checked proof"
            )
            yield f"each proved reply has its own {by}; variants and normal forms have none"
        yield from (f"note: {note}" for note in self._notes()[:_SHOWN])
        yield from self.causes
        yield f"result: {_WORDS.get(self.status, 'undecided')}"

    def _notes(self) -> list[str]:
        tally = self.tally
        beyond = f"beyond the class of rules, {tally.beyond:,} passed by rewriting, without a proof"
        dropped = (f"as Maude does, we ignored equations in which {c}" for c in tally.dropped)
        return [*tally.assumed, *[beyond] * bool(tally.beyond), *dropped]

    def _table(self) -> Iterator[str]:
        keys = [*_ALWAYS, *filter(self.tally.total, _IF_ANY)]
        counts = sorted(self.tally.counts.items())
        rows = [["command", *keys], *([verb, *(f"{n[k]:,}" for k in keys)] for verb, n in counts)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for verb, *cells in rows if counts else ():
            yield "  ".join([verb.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        if self.tally.has_forgotten:
            yield "there were too many distinct commands to remember, so some count more than once"

    def fields(self) -> dict[str, object]:
        tally = self.tally
        return {
            "status": _WORDS.get(self.status, "undecided"),
            "ok": self.status is Status.OK,
            "causes": self.causes,
            "notes": self._notes(),
            "command_status": self.command_status,
            "dialogues": self.dialogues,
            "commands": {
                verb: {key.replace(" ", "_"): counts[key] for key in (*_ALWAYS, *_IF_ANY)}
                for verb, counts in sorted(tally.counts.items())
            },
            "distinct_is_exact": not tally.has_forgotten,
            "verified_checker": tally.rules.verified_checker is not None,
            "wrong": list(self.witnesses.fields.values()),
            "undecided": [{"cause": cause, **vars(g)} for cause, g in tally.undecided.items()],
        }


def _group_lines(status: str, cause: str, group: Group) -> Iterator[str]:
    count = f", {plural(group.count, 'command')}" * bool(group.count)
    yield from map(_fitted, f"{status}{count}: {cause}".splitlines())
    yield _fitted(
        f"  first at {group.place}: {' '.join(group.example.split())}"
        if group.example
        else f"  in {group.place}"
    )


def _fitted(line: str) -> str:
    return printable(line[:_WIDTH]) + "..." * (len(line) > _WIDTH)
