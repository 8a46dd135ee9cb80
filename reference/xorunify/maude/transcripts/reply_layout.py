"""Finds the role of each line in a reply. If a line has none where it stands, the reply is refused.

Maude prints no closing line after a result, after a reply that its bound cut short, or after a
reply to `unify` or `match`. So the text up to the next echo is read too, and nothing in it may look
like a part of the reply.
"""

import re
from collections import Counter, deque
from dataclasses import dataclass, field

from xorunify.maude.language.commands import Command, Use, Verb
from xorunify.maude.language.grammar import Grammar
from xorunify.maude.language.parser import is_in_vocabulary
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.script import SHOW_KINDS, UNECHOED
from xorunify.maude.language.tokens import quoted, require_visible
from xorunify.maude.transcripts.echoes import Transcript
from xorunify.maude.transcripts.line_kinds import Kind, Piece, pieces
from xorunify_normalize.limits import Tick

# How the output of a command without an echo starts, by its name in an `aftermath`.
_PATH = re.compile(r"/.*")
_OPENINGS = {
    "pwd": _PATH,
    "popd": _PATH,
    "parse": re.compile(r"\S+:\s"),
    "show": re.compile(
        r"(?:Grammar:|[fso]?mod|[fso]?th|view|sort|op|var|c?mb|c?eq|c?rl|strat|c?sd)\s"
    ),
    SHOW_KINDS: re.compile(r"\[\S+\](?:\s\(error\sfree\))?:\s+1\s"),
    UNECHOED: re.compile(
        r"(?:Unifier|Matcher|Variant|Solution)\s#?1(?!\d)|No\s(?!more)\w+\.|result\s"
    ),
}
_STATEMENT = re.compile(r"c?eq\s|c?mb\s|\(built-in\s")
_COMMENT = re.compile(r"\s(?:\*\*\*|---)")
_ARROW = re.compile(r"\s-->(?!\S)")
_SORT = re.compile(r"(\S+):(?!\S)")
_OF_A_REPLY = Kind.HEADING, Kind.LAST, Kind.EMPTY, Kind.RESULT, Kind.BINDING
_OF_A_STEP = Kind.OTHER, Kind.BINDING, Kind.ASIDE


@dataclass
class Value:
    """A binding, a result or a variant. Its term stands between `head.value` and `end`."""

    head: Piece
    end: int


@dataclass
class Layout:
    """Where the terms of a reply stand, and how the reply ends.

    It `is_abrupt` if its last unifier is closed neither by a line such as `No more unifiers.` nor
    by a comment such as `solve` writes. It `is_followed` if Maude went on to something else. The
    bindings of a variant count as a unifier, and its term has the same index in `terms`.
    """

    verb: Verb
    bound: int | None
    unifiers: list[list[Value]] = field(default_factory=list)
    terms: list[Value] = field(default_factory=list)
    result: Value | None = None
    has_last_line: bool = False
    is_abrupt: bool = False
    is_followed: bool = False
    is_given_up: bool = False

    @property
    def lacks_term(self) -> bool:
        return self.verb.lists_variants and len(self.terms) < len(self.unifiers)

    @property
    def is_at_bound(self) -> bool:
        return self.bound is not None and len(self.unifiers) >= self.bound and not self.lacks_term

    @property
    def finished(self) -> bool:
        """Whether the reply claims that there are no more unifiers, if only by stopping."""
        just_stops = self.verb.use is Use.NONE and bool(self.unifiers)
        return self.has_last_line or (just_stops and not (self.is_at_bound or self.is_given_up))

    @property
    def is_open_ended(self) -> bool:
        return self.finished and self.is_abrupt and not self.is_followed

    @property
    def is_whole(self) -> bool:
        return self.finished or self.is_at_bound or self.result is not None


class LayoutReader:
    def __init__(
        self, transcript: Transcript, command: Command, grammar: Grammar, tick: Tick
    ) -> None:
        self._transcript, self._text = transcript, transcript.text
        self._grammar, self._tick = grammar, tick
        self._verb = command.asks
        self._layout = Layout(command.asks, command.bound)
        self._expected = Counter(command.aftermath)
        self._last: Value | None = None  # The term that a later line could continue.
        self._is_in_term = False  # Whether no other line has come since that term began.
        self._takes_bindings = False
        self._is_over = False  # Whether the output is now that of other commands.

    def read(self, start: int, end: int) -> Layout:
        remaining = deque(pieces(self._text, start, end, self._tick))
        while remaining and not self._opens(remaining[0], UNECHOED):
            self._tick()
            piece = remaining.popleft()
            if self._last and self._is_in_term and self._goes_on(self._last, piece):
                self._last.end = piece.end
                continue
            self._require_no_term(piece)
            self._is_in_term = False
            self._layout.is_abrupt &= piece.kind not in (Kind.LAST, Kind.ASIDE)
            if piece.kind is Kind.STEP:
                self._skip_step(piece, remaining)
            elif self._is_over:
                self._pass_over(piece)
            else:
                self._take(piece)
        self._layout.is_followed |= self._is_over or bool(remaining)
        return self._layout

    def _goes_on(self, last: Value, piece: Piece) -> bool:
        """Whether the piece continues the last term.

        A wrapped line is indented, but a line that a `format` attribute broke need not be.
        """
        if piece.kind is Kind.BINDING:
            return piece.indent > last.head.indent and self._could_be_a_term(piece)
        return piece.kind is Kind.OTHER and self._could_be_a_term(piece) and not self._opener(piece)

    def _could_be_a_term(self, piece: Piece) -> bool:
        if _COMMENT.search(self._text, piece.start - 1, piece.end):
            return False  # Maude prints no comment inside a term.
        try:
            words = self._transcript.words(piece.start, piece.end, self._tick)
        except Refusal:
            return False
        return is_in_vocabulary(self._grammar, words, self._tick)

    def _require_no_term(self, piece: Piece) -> None:
        """Refuses a line that could also continue the last term, which would then be cut short."""
        if self._last and piece.kind is not Kind.BINDING and self._could_be_a_term(piece):
            raise self._refusal(piece, "may or may not be more of the term above")

    def _take(self, piece: Piece) -> None:
        layout = self._layout
        match piece.kind:
            case Kind.OTHER if layout.lacks_term:
                self._take_term(piece)
            case kind if layout.lacks_term and kind in _OF_A_REPLY:
                raise self._refusal(piece, "stands where the term of a variant was expected")
            case Kind.HEADING:
                self._take_heading(piece)
            case Kind.LAST:
                self._take_last(piece)
            case Kind.BINDING if self._takes_bindings:
                layout.unifiers[-1].append(self._start_term(piece))
            case Kind.RESULT if self._verb.reduces and layout.result is None:
                layout.result = self._start_term(piece)
            case Kind.EMPTY if self._takes_bindings and not layout.unifiers[-1]:
                self._takes_bindings = False
            case Kind.GIVEN_UP:
                layout.is_given_up = self._is_over = True
            case Kind.COUNTS:
                self._takes_bindings &= self._last is None  # Counts precede the first binding.
            case Kind.CONTINUE:
                self._takes_bindings = False
            case Kind.BREAK:
                self._is_over = True
            case Kind.OTHER if verb := self._opener(piece):
                self._expected[verb] -= 1
                layout.is_followed = True
                self._takes_bindings = False
                self._is_over = _OPENINGS[verb] is not _PATH  # A path takes only one line.
            case Kind.ASIDE:
                pass
            case _:
                raise self._not_understood(piece)

    def _take_heading(self, piece: Piece) -> None:
        noun, number = self._line(piece).lower().split()
        # In older versions of Maude, `unify` and `match` list solutions.
        if noun != self._verb.noun and (noun, self._verb.use) != ("solution", Use.NONE):
            raise self._not_understood(piece)
        if int(number.lstrip("#")) != (expected := len(self._layout.unifiers) + 1):
            raise self._refusal(piece, f"stands where {noun} {expected} was expected")
        self._layout.unifiers.append([])
        self._last, self._takes_bindings, self._layout.is_abrupt = None, True, True

    def _take_term(self, piece: Piece) -> None:
        """Only its place tells the line `Sort: term` from others, so it has no `Kind`."""
        found = _SORT.match(self._text, piece.start, piece.end)
        if not (found and self._takes_bindings and self._grammar.signature.find_sort(found[1])):
            raise self._not_understood(piece)
        self._layout.terms.append(self._start_term(piece._replace(value=found.end())))

    def _take_last(self, piece: Piece) -> None:
        if " ".join(self._line(piece).split()) != self._verb.last_line(bool(self._layout.unifiers)):
            raise self._refusal(piece, "contradicts the lines above")
        self._layout.has_last_line = self._is_over = True
        if self._layout.bound is None:
            self._last = None  # If this line is out of place, the true last line will show it.

    def _start_term(self, piece: Piece) -> Value:
        self._last = Value(piece, piece.end)
        self._is_in_term = self._layout.is_abrupt = True
        return self._last

    def _skip_step(self, header: Piece, remaining: deque[Piece]) -> None:
        """Skips one step of a trace.

        A step names its equation first. After its arrow, it has bindings only for a new variant.
        """
        if not remaining or not _STATEMENT.match(self._line(remaining[0])):
            raise self._refusal(header, "is not followed by an equation, as it is in a trace")
        is_past_arrow = self._takes_bindings = False
        while remaining and remaining[0].kind in _OF_A_STEP:
            self._tick()
            piece = remaining.popleft()
            if is_past_arrow and piece.kind is Kind.BINDING:
                raise self._not_understood(piece)
            if (line := self._line(piece)) == "--->" or line.startswith("New variant:"):
                is_past_arrow = line == "--->"

    def _pass_over(self, piece: Piece) -> None:
        has_arrow = piece.kind is Kind.OTHER and _ARROW.search(self._text, piece.start, piece.end)
        if piece.kind in _OF_A_REPLY or (has_arrow and "-->" not in self._grammar.punctuation):
            raise self._refusal(piece, "comes after the end of the reply, and before any echo")

    def _opener(self, piece: Piece) -> str | None:
        """The command after this one whose output could start with the piece."""
        return next((verb for verb in _OPENINGS if self._opens(piece, verb)), None)

    def _opens(self, piece: Piece, verb: str) -> bool:
        if not self._expected[verb] or not self._layout.is_whole:
            return False
        return _OPENINGS[verb].match(self._text, piece.start) is not None

    def _line(self, piece: Piece) -> str:
        return self._text[piece.start : piece.end].rstrip()

    def _refusal(self, piece: Piece, cause: str) -> Refusal:
        return Refusal(f"{quoted(self._line(piece))} {cause}", piece.start)

    def _not_understood(self, piece: Piece) -> Refusal:
        try:
            require_visible(self._line(piece), piece.start)
            self._transcript.words(piece.start, piece.end, self._tick)
        except Refusal as refusal:  # This names a more precise cause.
            return Refusal(refusal.cause, refusal.offset)
        if self._takes_bindings and self._line(piece).split(maxsplit=2)[1:2] == ["->"]:
            return Malformed("expected a binding, as in X --> t", piece.start)
        return self._refusal(piece, "is not understood at this place in the reply")
