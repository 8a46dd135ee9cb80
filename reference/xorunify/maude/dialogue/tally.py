"""Judges the exchanges of an audit, each distinct one once, and counts them in bounded memory."""

import traceback
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from xorunify.maude.dialogue.exchanges import Exchange
from xorunify.maude.dialogue.listening import Said
from xorunify.maude.dialogue.recordings import Recording
from xorunify.maude.findings import BROKEN_OFF, OPEN_ENDED, Finding, finding_on
from xorunify.maude.language.commands import VERBS, Command
from xorunify.maude.language.modules import Module
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.transcripts.echoes import Transcript
from xorunify.solving.oracle import Rules
from xorunify.text.source import Source
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget

MAX_REMEMBERED, MAX_WRONG, MAX_CAUSES = 200_000, 1000, 100
_SHOWN = 200  # An example has this many characters of its command.


class _Outcome(NamedTuple):
    status: Literal["passed", "wrong", "undecided", "not awaited"]
    cause: str = ""
    is_proved: bool = False
    is_beyond: bool = False


class Wrong(NamedTuple):
    place: str
    said: Said
    finding: Finding


@dataclass
class Group:
    """The commands that were not judged for one cause, and the first of them."""

    place: str
    example: str | None
    count: int = 0


class Tally:
    """`counts` has, for each verb, the keys sent, distinct, proved and those of an outcome."""

    def __init__(
        self,
        rules: Rules,
        timeout: float | None,
        on_wrong: Callable[[Wrong], None],
        on_pass: Callable[[str | None], None] = lambda _: None,
    ) -> None:
        """`on_pass` gets the proof of each distinct reply that passes, or None if it has none."""
        self.rules, self._timeout, self._on_wrong = rules, timeout, on_wrong
        self._on_pass = on_pass
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.undecided: dict[str, Group] = {}
        self.dropped: dict[str, None] = {}  # As in a module.
        self.unawaited: Group | None = None
        self.assumed: dict[str, None] = {}
        self.sent = self.beyond = 0
        self.has_forgotten = self.is_at_fault = False
        # The hash of each command, with the hash of the last reply to it and the outcome.
        self._known: dict[int, tuple[int, _Outcome]] = {}

    def total(self, key: str) -> int:
        return sum(counts[key] for counts in self.counts.values())

    def add(self, recording: Recording, exchange: Exchange) -> None:
        said = exchange.said
        if said is None or said.command is None:
            self._group(str(exchange.cause), recording.name, None)
            return
        place, key, reply = f"{recording.name}.in:{said.line}", hash(said.key), hash(exchange[1:])
        known, self.sent = self._known.get(key), self.sent + 1
        if known is not None and known[0] == reply:
            outcome = known[1]
        else:
            outcome = self._outcome(place, said, said.command, exchange)
            self._remember(key, reply, outcome)
            self._note_dropped(said.command.module)
        counts = self.counts[said.command.verb if said.command.verb in VERBS else "other"]
        counts.update(
            ["sent", outcome.status, *["distinct"] * (not known), *["proved"] * outcome.is_proved]
        )
        self.beyond += outcome.is_beyond
        if outcome.status == "undecided":
            self._group(outcome.cause, place, said.text[:_SHOWN]).count += 1
        elif outcome.status == "not awaited":
            self.unawaited = self.unawaited or Group(place, said.text[:_SHOWN])
            self.unawaited.count += 1

    def _remember(self, key: int, reply: int, outcome: _Outcome) -> None:
        if len(self._known) >= MAX_REMEMBERED:
            self._known.clear()
            self.has_forgotten = True
        self._known[key] = reply, outcome

    def _note_dropped(self, module: Module | Refusal | None) -> None:
        if isinstance(module, Module) and len(self.dropped) < MAX_CAUSES:
            for part in *module.imports, module:
                self.dropped |= part.dropped

    def _group(self, cause: str, place: str, example: str | None) -> Group:
        is_shown = cause in self.undecided or len(self.undecided) < MAX_CAUSES
        return self.undecided.setdefault(
            cause if is_shown else "other causes", Group(place, example)
        )

    def _outcome(self, place: str, said: Said, command: Command, exchange: Exchange) -> _Outcome:
        if exchange.reply is None:
            return (
                _Outcome("undecided", exchange.cause) if exchange.cause else _Outcome("not awaited")
            )
        try:
            reply = Transcript(Source(exchange.reply, place))
            span, budget = (0, len(reply.text)), Budget(self._timeout)
            finding = finding_on(command, reply, span, self.rules, budget)
        except (Refusal, LimitError, InputError, MemoryError) as error:
            finding = Finding("undecided", [], {"limit": str(error) or "out of memory"})
        except Exception:  # A bug of ours must not stop the user's command.
            self.is_at_fault = True
            return _Outcome(
                "undecided", f"internal error, please report it:\n{traceback.format_exc()}"
            )
        if finding.status == "pass":
            self.assumed |= dict.fromkeys(finding.assumptions)
            self._on_pass(finding.proof)
            is_proved = bool(finding.fields.get("proved"))
            return _Outcome("passed", "", is_proved, "confirmed_by" in finding.fields)
        cause = str(finding.fields["limit"])
        if finding.status == "undecided":
            is_unfinished = cause == BROKEN_OFF or (cause, exchange.lacks) == (OPEN_ENDED, "prompt")
            is_excused = is_unfinished and exchange.lacks
            return _Outcome("not awaited") if is_excused else _Outcome("undecided", cause)
        # Of a reply that is broken off, the last member is not judged. Any other could end in a
        # term whose next line is missing, unless a line such as `No more unifiers.` closes it.
        if exchange.lacks and cause != BROKEN_OFF and "\nNo " not in f"\n{exchange.reply}":
            return _Outcome("undecided", "the last reply looks wrong, but may have been cut short")
        self._on_wrong(Wrong(place, said, finding))
        return _Outcome("wrong")
