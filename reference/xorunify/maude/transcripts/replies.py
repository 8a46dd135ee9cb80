"""What one reply of a transcript claims, as trees."""

from dataclasses import dataclass

from xorunify.maude.language.commands import Command
from xorunify.maude.language.grammar import TERM
from xorunify.maude.language.parser import parse
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.meaning.questions import Claim, read_sides
from xorunify.maude.transcripts.echoes import Span, Transcript
from xorunify.maude.transcripts.reply_layout import LayoutReader, Value
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term, Var, variables


@dataclass(frozen=True)
class Reply:
    """A reply is `finished` if it claims to list all unifiers.

    If it is `broken_off`, its last unifier is left out, because that may lack bindings. If it is
    `open_ended`, nothing follows it in the transcript, so whole unifiers may have been lost. A
    variant has its substitution in `unifiers`, and its term in `terms`.
    """

    unifiers: list[Claim]
    terms: list[Term]
    result: Term | None
    finished: bool
    broken_off: bool
    open_ended: bool


def read_reply(transcript: Transcript, span: Span, command: Command, tick: Tick) -> Reply:
    """The offset of a refusal from here refers to the transcript, and not to the command's file."""
    module = command.require_module()
    grammar, sides = module.grammar(tick), read_sides(command, module, tick)
    domain = set(
        variables(sides[::2] if command.asks.matches else sides)
    )  # Not those of a subject.

    known: dict[
        tuple[str, str], Term
    ] = {}  # Each unifier has the same variables, and similar values.

    def parsed(start: int, end: int, goal: str) -> Term:
        if (key := (transcript.text[start:end], goal)) not in known:
            known[key] = parse(grammar, transcript.words(start, end, tick), goal, end, tick)[0]
        return known[key]

    def term(value: Value, like: Term) -> Term:
        return parsed(value.head.value, value.end, grammar.signature.kind_of(like))

    def unifier(bindings: list[Value]) -> Claim:
        claim: dict[Var, Term] = {}
        for binding in bindings:
            start = binding.head.start
            variable = parsed(start, binding.head.value - len("-->"), TERM)
            if not isinstance(variable, Var):
                raise Malformed("only a variable can be bound", start)
            if variable in claim:
                raise Malformed("this variable is bound twice", start)
            if variable not in domain:
                raise Refusal("the command does not ask for this variable", start)
            claim[variable] = term(binding, like=variable)
        return claim

    try:
        layout = LayoutReader(transcript, command, grammar, tick).read(*span)
        # Maude binds every variable, so one that is missing at an abrupt end has been cut off.
        broken_off = not layout.is_whole or (
            layout.is_abrupt and any(len(last) < len(domain) for last in layout.unifiers[-1:])
        )
        unifiers = list(map(unifier, layout.unifiers[:-1] if broken_off else layout.unifiers))
        terms = [term(value, like=sides[0]) for value in layout.terms[: len(unifiers)]]
        result = term(layout.result, like=sides[0]) if layout.result else None
    except Refusal as refusal:
        refusal.source = transcript.source
        raise
    finished = layout.finished and not broken_off
    return Reply(unifiers, terms, result, finished, broken_off, layout.is_open_ended)
