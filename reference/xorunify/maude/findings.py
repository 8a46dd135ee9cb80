"""Judges one reply of Maude, and words the verdict in the module's operators."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from xorunify.maude.language.commands import Command
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.meaning.questions import Question
from xorunify.maude.transcripts.echoes import Span, Transcript
from xorunify.maude.transcripts.replies import Reply, read_reply
from xorunify.model import variant
from xorunify.model.output import beyond_fields
from xorunify.model.variant import NO_PROOF, VariantVerdict
from xorunify.model.verdict import Verdict, verdict_fields, verdict_lines
from xorunify.solving.oracle import Rules, judge
from xorunify.solving.variants import judging
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Budget
from xorunify_normalize.terms.printer import brief
from xorunify_normalize.terms.term import Term, Var

BROKEN_OFF = "the transcript breaks off before the end of this reply"
OPEN_ENDED = "a unifier is missing, but the transcript ends here, and may have been cut off"
_WHOLE_EXPONENTS = "the answer has variables for whole exponents"
_Verdict = TypeVar("_Verdict", Verdict, VariantVerdict)


@dataclass(frozen=True)
class Finding:
    status: str
    lines: list[str]
    fields: dict[str, object]
    assumptions: Sequence[str] = ()
    proof: str | None = None


def finding_on(
    command: Command, transcript: Transcript, span: Span, rules: Rules, budget: Budget
) -> Finding:
    """Raises a Refusal or a LimitError if nothing can be said about the reply in the span."""
    try:
        reply = read_reply(transcript, span, command, budget.tick)
        # The reply may hold operators and sorts that the command lacks.
        question = Question(command, budget, reply.unifiers, reply.terms)
    except Refusal:
        Question(command, budget)  # If this refuses the command itself, that says more.
        raise
    finding = _finding(question, reply, rules)
    is_open = finding.status == "undecided" and finding.fields["limit"] == _WHOLE_EXPONENTS
    if is_open and not rules.needs_proof:
        with suppress(Refusal):
            question = Question(command, budget, reply.unifiers, beyond=Refusal(_WHOLE_EXPONENTS))
            finding = _finding(question, reply, rules)
    if assumed := question.assumptions:
        lines = [*(f"warning: {assumption}" for assumption in assumed), *finding.lines]
        fields = finding.fields | {"warnings": assumed}
        return replace(finding, lines=lines, fields=fields, assumptions=assumed)
    return finding


def _finding(question: Question, reply: Reply, rules: Rules) -> Finding:
    command, budget = question.command, question.budget
    if command.asks.reduces:
        return _check_result(question, reply.result)
    minimal = rules.require_minimal or command.asks.minimal
    rules = replace(rules, require_complete=reply.finished, require_minimal=minimal)
    verdict = (_variant_verdict if command.lists_variants else _verdict)(question, rules, budget)
    budget.renew()  # What was found is printed, even if the time then ran out.
    if isinstance(verdict, VariantVerdict):
        return _of_variants(question, _given_its_end(verdict, reply))
    if reply.open_ended and verdict.complete is False:
        verdict = replace(verdict, complete=None, missed=None, limit=OPEN_ENDED)
        verdict = replace(verdict, certified=False, verified_checker=False)
    return _of_unifiers(question, _given_its_end(verdict, reply))


def _given_its_end(verdict: _Verdict, reply: Reply) -> _Verdict:
    if reply.broken_off:
        return replace(verdict, require_complete=True, limit=verdict.limit or BROKEN_OFF)
    if not reply.finished:
        return replace(verdict, notes=(*verdict.notes, "the bound cut the reply short"))
    return verdict


def _of_unifiers(question: Question, verdict: Verdict) -> Finding:
    witnesses = Witnesses(question, verdict.missed)
    fields = {"variables": question.variable_names(), **verdict_fields(verdict, witnesses)}
    return Finding(verdict.status, verdict_lines(verdict, witnesses), fields, proof=verdict.proof)


def _of_variants(question: Question, verdict: VariantVerdict) -> Finding:
    with suppress(Refusal, LimitError):  # The verdict holds even if its witness cannot be written.
        verdict = replace(verdict, missed=verdict.missed and question.as_claimed(verdict.missed))
    witnesses = Witnesses(question, None)
    fields = {"variables": question.variable_names(), **variant.verdict_fields(verdict, witnesses)}
    return Finding(verdict.status, variant.verdict_lines(verdict, witnesses), fields)


def _variant_verdict(question: Question, rules: Rules, budget: Budget) -> VariantVerdict:
    verdict = judging.judge(
        question.problem,
        lambda *_: question.claimed_variants(),
        budget,
        require_complete=rules.require_complete,
        require_minimal=rules.require_minimal,
    )
    return replace(verdict, notes=(f"not certified, since {NO_PROOF}",) * rules.needs_proof)


def _verdict(question: Question, rules: Rules, budget: Budget) -> Verdict:
    def judged(rules: Rules, *, exponents_vanish: bool) -> Verdict:
        claimed = question.claimed(exponents_vanish=exponents_vanish)
        # The oracle's notes point out likely slips in our notation, which is not used here.
        return replace(judge(question.problem, lambda *_: claimed, rules, budget), notes=())

    if rules.needs_proof:
        question.require_in_class("a proof")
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
        if special.complete:  # Its proof is of those instances, so the answer is not `proved`.
            verdict = replace(
                verdict,
                complete=True,
                certified=special.certified,
                verified_checker=special.verified_checker,
            )
    return replace(verdict, limit=verdict.limit or _WHOLE_EXPONENTS)


def _check_result(question: Question, given: Term | None) -> Finding:
    if given is None:
        raise Refusal(BROKEN_OFF)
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
    fields |= {"result": normal_form, "limit": None, **beyond_fields(question.problem)}
    return Finding(status, [*lines, f"verdict:  {status}"], fields)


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
