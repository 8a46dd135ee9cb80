"""Trees as text in the module's own operators. What is printed reads back as the same tree."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from xorunify.maude.language.grammar import ARGUMENT, Grammar, Hole
from xorunify.maude.language.parser import parse
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.signature import Operator, Signature
from xorunify.maude.language.tokens import CLOSING, OPENING, tokens
from xorunify.maude.language.variables import unfixed, variable_at
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_NODES, Tick
from xorunify_normalize.terms.term import Term, Var, subterms

_BRIEF = 40  # A message shows this many names and punctuation marks of a term.
_Pieces = list[str | Term]


def variable_text(tree: Term, signature: Signature) -> str:
    name, sort, _ = variable_at(tree)
    return name if signature.aliases.get(name) == sort else f"{name}:{sort}"


def brief(tree: Term, signature: Signature) -> str:
    """The start of the tree's prefix form, for a message."""
    pieces = list(islice(_unfolded(tree, lambda t: _prefix(t, signature)), _BRIEF + 1))
    return "".join(pieces[:_BRIEF]).replace("`", "") + "..." * (len(pieces) > _BRIEF)


def _unfolded(tree: Term, pieces: Callable[[Term], _Pieces]) -> Iterator[str]:
    stack: _Pieces = [tree]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            yield piece
        else:
            stack += reversed(pieces(piece))


def _prefix(tree: Term, signature: Signature) -> _Pieces:
    if isinstance(tree, Var):
        return [variable_text(tree, signature)]
    args: _Pieces = [piece for arg in tree.args for piece in (", ", arg)]
    return [signature.operator(tree).name, *(["(", *args[1:], ")"] if args else [])]


class Printer:
    def __init__(self, grammar: Grammar, tick: Tick) -> None:
        self._grammar, self._signature, self._tick = grammar, grammar.signature, tick
        self._texts: dict[Term, str] = {}

    def text(self, tree: Term) -> str:
        """The tree's mixfix form if that has only one reading, and otherwise its prefix form."""
        if tree not in self._texts:
            require_printable([tree])
            forms = (self._written(tree, style) for style in (self._mixfix, self._qualified))
            text = next((text for text in forms if self._reads_as(text, tree)), None)
            if text is None:
                raise Refusal(
                    f"the module has no unambiguous form of {brief(tree, self._signature)}"
                )
            self._texts[tree] = text
        return self._texts[tree]

    def _written(self, tree: Term, style: Callable[[Term], _Pieces]) -> str:
        pieces: dict[Term, _Pieces] = {}
        for node in subterms([tree]):
            self._tick()
            pieces[node] = style(node)
        return "".join(_unfolded(tree, pieces.__getitem__))

    def _reads_as(self, text: str, tree: Term) -> bool:
        kind = self._signature.kind_of(tree)
        try:
            words = list(tokens(text, 0, len(text), self._tick))
            (read,) = parse(self._grammar, words, kind, len(text), self._tick)
        except Refusal:
            return False
        return unfixed(tree) is read

    def _qualified(self, tree: Term) -> _Pieces:
        if isinstance(tree, Var):
            name, sort, _ = variable_at(tree)
            return [f"{name}:{sort}"]
        return self._with_sort(_prefix(tree, self._signature), self._signature.operator(tree))

    def _with_sort(self, pieces: _Pieces, operator: Operator) -> _Pieces:
        """Writes `(t).Sort` where only the result tells the operator from another."""
        if not self._signature.is_overloaded_on_result(operator):
            return pieces
        sort = operator.profiles[0].range
        return ["(", *pieces, f").{self._signature.maximal.get(sort, [sort])[0]}"]

    def _mixfix(self, tree: Term) -> _Pieces:
        if isinstance(tree, Var):
            return _prefix(tree, self._signature)
        operator = self._signature.operator(tree)
        items = self._items(tree)
        if not items:
            pieces = _prefix(tree, self._signature)
            pieces = [p for piece in pieces for p in self._argument(piece, ARGUMENT, bare=False)]
            return self._with_sort(pieces, operator)
        args = iter(tree.args)
        pieces = []
        for before, item, after in zip([None, *items], items, [*items[1:], None], strict=False):
            if before is not None and _is_spaced(before, item):
                pieces.append(" ")
            if isinstance(item, Hole):
                bare = not (isinstance(before, str) and isinstance(after, str))
                pieces += self._argument(next(args), item.bound, bare=bare)
            else:
                pieces.append(item)
        return self._with_sort(pieces, operator)

    def _items(self, tree: Term) -> Sequence[str | Hole]:
        """The mixfix syntax of the tree's operator, or nothing if it cannot hold the arguments."""
        if isinstance(tree, Var):
            return ()
        operator = self._signature.operator(tree)
        production = self._grammar.mixfix.get(operator)
        if production is None or len(tree.args) == operator.arity:
            return production.items if production else ()
        first, *middle, last = production.items
        if isinstance(first, str) or isinstance(last, str):
            return ()
        return [*[first, *middle] * (len(tree.args) - 1), last]

    def _argument(self, piece: str | Term, bound: int, *, bare: bool) -> _Pieces:
        """Adds parentheses if needed. A hole is `bare` unless it lies between two tokens."""
        if isinstance(piece, str) or not (items := self._items(piece)):
            return [piece]
        precedence = self._grammar.mixfix[self._signature.operator(piece)].level.precedence
        is_open = isinstance(items[0], Hole) or isinstance(items[-1], Hole)
        if precedence > bound or (is_open and (bare or "," in items)):
            return ["(", piece, ")"]
        return [piece]


def _is_spaced(before: str | Hole, after: str | Hole) -> bool:
    if before in OPENING or after in CLOSING or after == ",":
        return False
    return not (before in CLOSING and isinstance(after, Hole))


def require_printable(trees: Iterable[Term]) -> None:
    """Refuses trees that are too large to write out.

    This test is quick and printing is slow, so apply it to a whole answer before printing any part.
    """
    sizes: dict[Term, int] = {}
    for node in subterms(trees):
        sizes[node] = 1 + sum(sizes[arg] for arg in node.args)
        if sizes[node] > MAX_NODES:
            raise LimitError(
                f"an answer has more than {MAX_NODES:,} nodes, and Maude's notation has no `let`"
            )
