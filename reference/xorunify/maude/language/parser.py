"""A left-corner chart parser for mixfix terms. It finds every parse, and accepts only a single one.

A parser generator does not fit: each module has its own grammar, ambiguity must be seen and not
resolved, and a sum of 100,000 summands must take linear time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from xorunify.maude.language.cache import kept
from xorunify.maude.language.grammar import ANY_TERM, END, Grammar, Hole, Level, Production
from xorunify.maude.language.iteration import MAX_ITERATIONS, iterated, unrolled
from xorunify.maude.language.prefix import parse_prefix
from xorunify.maude.language.refusals import Malformed, Refusal, Undeclared
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.language.tokens import CLOSING, OPENING, Token, quoted
from xorunify.maude.language.variables import leaf_for
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, TOO_DEEP, TOO_MANY_NODES, Tick
from xorunify_normalize.terms.term import Term, Var

MAX_TOKENS = 6 * MAX_NODES  # In any usual syntax, this is enough for a term of MAX_NODES nodes.
# The chart of an ambiguous text takes cubic time. A text with one parse stays far below this limit.
_STEPS, _STEPS_A_TOKEN = 200_000, 50
_CACHED_TOKENS = 500  # The parse of a longer text is not cached.
# If the module has `_::_` or `_._`, a parse may get this many tokens into an unsupported form.
_REACH = 3
_NOTHING: frozenset[Level] = frozenset()


@dataclass(eq=False, repr=False, slots=True)
class _Item:
    """A production that has been read from the token `start` up to its item `dot`.

    `child` is what filled the last item, and `previous` is the same production one item earlier.
    """

    production: Production
    dot: int
    start: int
    previous: "_Item | None" = None
    child: "_Item | Var | None" = None
    ambiguous: bool = False


def parse(grammar: Grammar, words: Sequence[Token], goal: str, end: int, tick: Tick) -> list[Term]:
    """Parses the words as the goal, and returns the terms in it from left to right.

    `end` is the offset just after the words.
    """
    if len(words) > _CACHED_TOKENS:
        return _parse(grammar, words, goal, end, tick)
    # An analyser repeats most of its commands, and a transcript echoes each of them.
    key = goal, *[word.text for word in words]
    return kept(grammar, "_parses", key, lambda: _parse(grammar, words, goal, end, tick)).copy()


def _parse(grammar: Grammar, words: Sequence[Token], goal: str, end: int, tick: Tick) -> list[Term]:
    if len(words) > MAX_TOKENS or len(words := unrolled(words, grammar.signature)) > MAX_TOKENS:
        raise LimitError(TOO_MANY_NODES)
    if len(words) > MAX_NESTING:
        steps = ((word.text in OPENING) - (word.text in CLOSING) for word in words)
        if max(accumulate(steps)) > MAX_NESTING:
            raise LimitError(TOO_DEEP)
    if len(words) <= MAX_NODES and (
        trees := parse_prefix(grammar, [w.text for w in words], goal, tick)
    ):
        return trees
    words = with_kinds_joined(words, tick)
    if sum(word.text not in grammar.punctuation for word in words) > MAX_NODES:
        raise LimitError(TOO_MANY_NODES)
    words.append(Token(END, end))
    try:
        return _trees(_Chart(grammar, words, tick).read(goal), words, tick)
    except Malformed as error:
        raise _explained(error, words, grammar.signature) from None


def is_in_vocabulary(grammar: Grammar, words: Sequence[Token], tick: Tick) -> bool:
    """Whether each of the words can stand in some term."""
    return all(
        text in grammar.punctuation or grammar.starting_with(text) or grammar.variables(text)
        for text in dict.fromkeys(
            word.text for word in with_kinds_joined(unrolled(words, grammar.signature), tick)
        )
    )


def with_kinds_joined(words: Sequence[Token], tick: Tick) -> list[Token]:
    """Makes one token of `X:` `[` `Sort` `]`."""
    joined: list[Token] = []
    position = 0
    while position < len(words):
        tick()
        word, end = words[position], position + 1
        if word.text[1:].endswith(":") and end < len(words) and words[end].text == "[":
            last = end + 2
            while last < len(words) and words[last].text == ",":
                last += 2
            if last < len(words) and words[last].text == "]":
                end = last + 1
                word = Token("".join(w.text for w in words[position:end]), word.offset)
        joined.append(word)
        position = end
    return joined


class _Chart:
    def __init__(self, grammar: Grammar, words: Sequence[Token], tick: Tick) -> None:
        self._grammar, self._words, self._tick = grammar, words, tick
        texts = dict.fromkeys(word.text for word in words)
        self._variables = {text: grammar.variables(text) for text in texts}
        self._starting = {text: grammar.starting_with(text) for text in texts}
        self._steps = _STEPS + _STEPS_A_TOKEN * len(words)
        # Before each token: the items that wait for a phrase, and the phrases that may start.
        self._waiting: list[dict[Hole, list[_Item]]] = []
        self._expected: list[frozenset[Level]] = []
        # These hold for the current position only.
        self._seen: dict[tuple[Production, int, int], _Item] = {}
        self._scanning: list[_Item] = []
        self._complete: list[_Item] = []
        self._ahead, self._term_ahead = "", False

    def read(self, goal: str) -> _Item:
        self._move_to(0)
        self._add(Production(Level(""), (Hole(goal), END)), 0, 0, None, None)
        for position, word in enumerate(self._words[:-1]):
            self._tick()
            scanning, expected = self._scanning, self._expect()
            self._move_to(position + 1)
            steps = self._steps
            for item in scanning:
                self._add(item.production, item.dot + 1, item.start, item, None)
            for production in self._starting[word.text]:
                if production.level in expected:
                    self._add(production, 1, position, None, None)
            for variable in self._variables[word.text]:
                if (level := Level(self._grammar.signature.kind(variable.sort))) in expected:
                    leaf = Production(level, (word.text,))
                    self._add(leaf, 1, position, None, leaf_for(variable))
            if steps == self._steps:
                raise self._unexpected(word)
            while self._complete:
                self._use(self._complete.pop())
            if self._steps < 0:
                raise Refusal("this term has too many readings; add parentheses", word.offset)
        if not self._scanning:
            raise self._unexpected(self._words[-1])
        return self._scanning[0]

    def _starts_a_term(self, text: str) -> bool:
        return bool(self._starting[text] or self._variables[text])

    def _move_to(self, position: int) -> None:
        self._ahead = ahead = self._words[position].text
        self._term_ahead = self._starts_a_term(ahead)
        self._waiting.append({})
        self._seen, self._scanning = {}, []

    def _expect(self) -> frozenset[Level]:
        starts = list(map(self._grammar.starts, self._waiting[-1]))
        self._expected.append(starts[0] if len(starts) == 1 else _NOTHING.union(*starts))
        return self._expected[-1]

    def _use(self, phrase: _Item) -> None:
        kind, precedence = phrase.production.level
        for hole, items in self._waiting[phrase.start].items():
            if hole.kind == kind and precedence <= hole.bound:
                for item in items:
                    self._add(item.production, item.dot + 1, item.start, item, phrase)
        expected = self._expected[phrase.start]
        for bound, production in self._grammar.by_first_hole.get(kind, ()):
            if precedence <= bound and production.level in expected:
                self._add(production, 1, phrase.start, None, phrase)

    def _add(
        self,
        production: Production,
        dot: int,
        start: int,
        previous: _Item | None,
        child: _Item | Var | None,
    ) -> None:
        """Keeps the item only if the next token lets it go on."""
        self._steps -= 1
        if dot == len(production.items):
            followers = self._grammar.followers[production.level]
            if self._ahead not in followers and not (self._term_ahead and ANY_TERM in followers):
                return
            queue = self._complete
        elif isinstance(following := production.items[dot], str):
            if following != self._ahead:
                return
            queue = self._scanning
        elif self._term_ahead:
            queue = self._waiting[-1].setdefault(following, [])
        else:
            return
        if (known := self._seen.get((production, dot, start))) is not None:
            known.ambiguous = True
        else:
            queue.append(_Item(production, dot, start, previous, child))
            self._seen[production, dot, start] = queue[-1]

    def _unexpected(self, word: Token) -> Malformed:
        name, _, sort = word.text.rpartition(":")
        if word.text == END:
            cause = "this ends too early"
        elif word.text == ".":
            cause = (
                "unexpected period; it ends a command at a line's end, a statement before a keyword"
            )
        elif word.text in self._grammar.punctuation or self._starts_a_term(word.text):
            cause = f"{quoted(word.text)} does not fit here, by the operators' syntax and sorts"
        elif name and sort:
            cause = f"the sort {quoted(sort)} is not declared"
        else:
            glued = any(sign in word.text for sign in ("+", "*", "=?", "<", ">", ";"))
            hint = "; only white space, brackets and commas separate tokens"
            cause = f"{quoted(word.text)} is not declared{hint * (glued and len(word.text) > 1)}"
            return (Undeclared if word.text[0].isalpha() else Malformed)(cause, word.offset)
        return Malformed(cause, word.offset)


def _trees(goal: _Item, words: Sequence[Token], tick: Tick) -> list[Term]:
    """Builds the trees of a parse. Nested applications of an associative operator become one."""
    values: list[Term] = []
    nodes = 0
    # An entry is a phrase to visit, with the operator above it, or else an operator to apply, with
    # the index of its first argument in `values`.
    stack: list[tuple[_Item | Var, Operator | None] | tuple[Operator, int]] = [(goal, None)]
    while stack:
        tick()
        match stack.pop():
            case Operator() as operator, int(first):
                values[first:] = [operator(*values[first:])]
                nodes += 1
            case Var() as variable, _:
                values.append(variable)
                nodes += 1
            case _Item() as phrase, Operator() | None as above:
                own = phrase.production.operator
                if own is not None and not (own is above and "assoc" in own.attributes):
                    stack.append((own, len(values)))
                item: _Item | None = phrase
                while item is not None:
                    if item.ambiguous:
                        cause = "this term is ambiguous; add parentheses or a sort, as in (t).Sort"
                        raise Refusal(cause, words[item.start].offset)
                    if item.child is not None:
                        stack.append((item.child, own or above))
                    item = item.previous
        if nodes > MAX_NODES:
            raise LimitError(TOO_MANY_NODES)
    return values


def _explained(error: Malformed, words: Sequence[Token], signature: Signature) -> Refusal:
    """Turns a syntax error into a refusal, if it lies at syntax that Maude has and we lack."""
    stop = sum(word.offset < (error.offset or 0) for word in words)
    for at in range(max(1, stop - _REACH), stop + 1):
        match [word.text for word in words[at - 1 : at + 3]]:
            case [_, "::", sort, *_] if sort in signature.sorts:
                return Refusal("sort tests, as in `t :: Sort`, are not supported", words[at].offset)
            case [")", ".", "[", sort] | [")", ".", sort, *_] if sort in signature.sorts:
                return Refusal("a qualifier is supported only as `(t).Sort`", words[at].offset)
    text = words[stop].text
    if iterated(words[stop], signature):
        cause = f"the iterated form {quoted(text)} is not supported"
        return Refusal(
            f"{cause}: it needs brackets, and at most {MAX_ITERATIONS} copies", error.offset
        )
    for operator in signature.operators.values():
        if "special" in operator.attributes:
            cause = f"{quoted(text)} may be a literal of the `special` operator {operator}"
            return Refusal(f"{cause}, which is not supported", error.offset)
    return error
