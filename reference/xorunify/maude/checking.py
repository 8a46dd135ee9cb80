"""`check` for Maude's notation: judges a transcript, command by command."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from xorunify.console.terminal import Status, progress, say, warn
from xorunify.console.timing import working_on
from xorunify.maude.language.commands import IRREDUNDANT
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.meaning.questions import Question
from xorunify.maude.reporting import Failure, command_fields, commands_of
from xorunify.maude.transcripts.echoes import Transcript
from xorunify.maude.transcripts.pairing import Pairing
from xorunify.maude.transcripts.replies import Reply, read_reply
from xorunify.model.verdict import Verdict, verdict_fields, verdict_lines
from xorunify.solving.oracle import Rules, judge
from xorunify.text.source import Source, printable
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import Term, Var

_BROKEN_OFF = "the transcript breaks off before the end of this reply"
_OPEN_ENDED = "a unifier is missing, but the transcript ends here, and may have been cut off"
_WHOLE_EXPONENTS = "the answer has variables for whole exponents"


@dataclass(frozen=True)
class _Finding:
    status: str
    lines: list[str]
    fields: dict[str, object]


def check(
    problem: Source, transcript: Source, rules: Rules, timeout: float | None, as_json: bool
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
                # If the command is refused, that says more than a refusal of its reply would.
                question = Question(command, budget)
                reply = read_reply(printed, span, question, budget.tick)
                if command.asks.reduces:
                    finding = _check_result(question, reply.result)
                else:
                    finding = _check_unifiers(question, reply, rules, timeout)
        except (Refusal, LimitError) as error:
            finding = _undecided(Failure.of(error, problem, command))
        if as_json:
            say([json.dumps(command_fields(command, problem) | finding.fields)])
        else:
            say(map(printable, [*([""] if statuses else []), command.heading(), *finding.lines]))
        statuses.add(finding.status)
    worst = {"fail": Status.WRONG, "error": Status.BAD_INPUT, "undecided": Status.UNDECIDED}
    return next((status for word, status in worst.items() if word in statuses), Status.OK)


def _undecided(failure: Failure) -> _Finding:
    if failure.malformed:
        warn(f"error: {failure.report}")
    fields: dict[str, object] = {"status": "undecided", "ok": False}
    fields |= dict.fromkeys(["sound", "complete", "minimal"]) | {"limit": failure.summary}
    lines = [f"verdict:  undecided ({failure.summary})"]
    return _Finding("error" if failure.malformed else "undecided", lines, fields)


def _check_unifiers(
    question: Question, reply: Reply, rules: Rules, timeout: float | None
) -> _Finding:
    command, budget = question.command, question.budget
    if reply.unifiers:  # The unifiers may hold operators and sorts that the command lacks.
        question = Question(command, budget, reply.unifiers)
    minimal = rules.require_minimal or command.verb == IRREDUNDANT
    rules = replace(rules, require_complete=reply.finished, require_minimal=minimal)
    verdict = _verdict(question, rules, budget)
    question.budget = Budget(timeout)  # What was found is printed, even if the time then ran out.
    if reply.broken_off:
        verdict = replace(verdict, require_complete=True, limit=verdict.limit or _BROKEN_OFF)
    elif reply.open_ended and verdict.complete is False:
        verdict = replace(verdict, complete=None, missed=None, limit=_OPEN_ENDED)
        verdict = replace(verdict, certified=False, verified_checker=False)
    elif not reply.finished:
        verdict = replace(verdict, notes=("the bound cut the reply short",))
    fields: dict[str, object] = {"variables": question.variable_names()}
    witnesses = Witnesses(question, verdict.missed)
    fields |= verdict_fields(verdict, witnesses)
    return _Finding(verdict.status, verdict_lines(verdict, witnesses), fields)


def _verdict(question: Question, rules: Rules, budget: Budget) -> Verdict:
    def judged(rules: Rules, *, exponents_vanish: bool) -> Verdict:
        claimed = question.claimed(exponents_vanish=exponents_vanish)
        # The oracle's notes point out likely slips in our notation, which is not used here.
        return replace(judge(question.problem, lambda *_: claimed, rules, budget), notes=())

    if not question.claims_whole_exponents:
        return judged(rules, exponents_vanish=False)
    # A unifier with a variable for a whole exponent is sound for all products iff it is sound for
    # one new factor. If the instances that put 1 for such variables are complete, so is the answer.
    # If they are not, only matching in a group could decide completeness, so it stays undecided.
    generic = judged(replace(rules, require_complete=False), exponents_vanish=False)
    verdict = replace(
        generic, require_complete=rules.require_complete, minimal=None, redundant=None
    )
    if verdict.sound and rules.require_complete:
        special = judged(rules, exponents_vanish=True)
        verdict = replace(verdict, limit=special.limit)
        if special.complete:
            verdict = replace(
                verdict,
                complete=True,
                certified=special.certified,
                verified_checker=special.verified_checker,
            )
    return replace(verdict, limit=verdict.limit or _WHOLE_EXPONENTS)


def _check_result(question: Question, given: Term | None) -> _Finding:
    if given is None:
        raise Refusal(_BROKEN_OFF)
    expected = question.normal_form()
    one, other = question.signature.modulo_ac([given, expected])
    status, normal_form = "pass" if one is other else "fail", question.text(expected)
    lines = [f"result:   {'yes' if one is other else 'NO'}"]
    if one is not other:
        lines += [
            f"  the transcript has {question.text(given)}",
            f"  the normal form is {normal_form}",
        ]
    fields: dict[str, object] = {"status": status, "ok": one is other}
    fields |= {"result": normal_form, "limit": None}
    return _Finding(status, [*lines, f"verdict:  {status}"], fields)


class Witnesses:
    """The `Notation` that writes the witnesses of a verdict in the module's operators.

    A term that the module cannot write is shown in our notation, since the verdict holds anyway.
    """

    def __init__(self, question: Question, missed: Mapping[Var, Term] | None) -> None:
        """`missed` is a unifier that we found. All other bindings come from the transcript."""
        self._question, self._missed = question, missed

    def text(self, term: Term) -> str:
        try:
            return self._question.text(self._question.tree(term))
        except (Refusal, LimitError):
            return brief(term)

    string = text

    def bindings(self, bindings: Mapping[Var, Term]) -> dict[str, str]:
        written = self._question.unifier if bindings is self._missed else self._question.bindings
        try:
            return written(bindings)
        except LimitError:  # The terms just below the limit would take long, and help nobody.
            return {self.text(x): brief(term) for x, term in bindings.items()}
        except Refusal:
            return {self.text(x): self.text(term) for x, term in bindings.items()}

    def substitution(self, bindings: Mapping[Var, Term]) -> str:
        return "{" + ", ".join(f"{x} --> {t}" for x, t in self.bindings(bindings).items()) + "}"

    def preamble(self) -> list[str]:
        return []

    def fields(self) -> dict[str, object]:
        return {}
