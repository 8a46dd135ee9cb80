"""What one reply of a transcript claims, as trees."""

from collections.abc import Container
from dataclasses import dataclass

from xorunify.maude.language.grammar import TERM
from xorunify.maude.language.parser import parse
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.meaning.questions import Claim, Question
from xorunify.maude.transcripts.echoes import Span, Transcript
from xorunify.maude.transcripts.reply_layout import Value, read_layout
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var


@dataclass(frozen=True)
class Reply:
    """A reply is `finished` if it claims to list all unifiers.

    If it is `broken_off`, its last unifier is left out, because that may lack bindings. If it is
    `open_ended`, nothing follows it in the transcript, so whole unifiers may have been lost.
    """

    unifiers: list[Claim]
    result: Term | None
    finished: bool
    broken_off: bool
    open_ended: bool


def read_reply(transcript: Transcript, span: Span, question: Question, tick: Tick) -> Reply:
    """The offset of a refusal from here refers to the transcript, and not to the command's file."""
    try:
        return _Reader(transcript, question, tick).reply(span)
    except Refusal as refusal:
        refusal.source = transcript.source
        raise


class _Reader:
    def __init__(self, transcript: Transcript, question: Question, tick: Tick) -> None:
        self._transcript, self._question, self._tick = transcript, question, tick
        self._grammar = question.grammar

    def reply(self, span: Span) -> Reply:
        question = self._question
        layout = read_layout(self._transcript, span, question.command, self._grammar, self._tick)
        domain = set(question.domain)
        # Maude binds every variable, so one that is missing at an abrupt end has been cut off.
        broken_off = not layout.is_whole or (
            layout.is_abrupt and any(len(last) < len(domain) for last in layout.unifiers[-1:])
        )
        whole = layout.unifiers[:-1] if broken_off else layout.unifiers
        return Reply(
            [self._unifier(bindings, domain) for bindings in whole],
            layout.result and self._term(layout.result, like=question.sides[0]),
            layout.finished and not broken_off,
            broken_off,
            layout.is_open_ended,
        )

    def _unifier(self, bindings: list[Value], domain: Container[Var]) -> Claim:
        claim: dict[Var, Term] = {}
        for binding in bindings:
            start = binding.head.start
            variable = self._parsed(start, binding.head.value - len("-->"), TERM)
            if not isinstance(variable, Var):
                raise Malformed("only a variable can be bound", start)
            if variable in claim:
                raise Malformed("this variable is bound twice", start)
            if variable not in domain:
                raise Refusal("the command does not ask for this variable", start)
            claim[variable] = self._term(binding, like=variable)
        return claim

    def _term(self, value: Value, like: Term) -> Term:
        return self._parsed(value.head.value, value.end, self._grammar.signature.kind_of(like))

    def _parsed(self, start: int, end: int, goal: str) -> Term:
        words = self._transcript.words(start, end, self._tick)
        return parse(self._grammar, words, goal, end, self._tick)[0]
