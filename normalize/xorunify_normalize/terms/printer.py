"""Prints terms. A huge tree gets `let`s for its shared parts, and so stays about the DAG's size."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice

from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES
from xorunify_normalize.terms.lookalikes import legible
from xorunify_normalize.terms.names import (
    ENC,
    EXP,
    MULT,
    PAIR,
    RECIP,
    ROOT,
    UNION,
    XOR,
    fresh_names,
)
from xorunify_normalize.terms.signature import EMPTY, VARIADIC, Meaning, Signature
from xorunify_normalize.terms.spelling import Spelling
from xorunify_normalize.terms.term import ONE, ZERO, Term, Var, flatten, name_of, subterms

_ALWAYS_IN_FULL = 1000  # Terms with fewer nodes, counted as trees, get no `let`.
_TOLERATED_REPETITION = 20  # How many times larger than the DAG the tree may be.
_BULKY = 100  # If the terms together pass the limit on nodes, each one above this gets a `let`.
_BRIEF = 80  # The most tokens of a term that a message shows.

_INFIX = XOR, ENC, EXP, MULT, RECIP

_Pieces = list[str | Term]


class Printer:
    """Prints the given terms for a reader who knows the signature, and has seen `preamble()`.

    No `let` takes one of the `reserved` names. `unifiers` groups the terms by the unifier that they
    stand in, since a new variable may have another sort in each.
    """

    def __init__(
        self,
        roots: Iterable[Term],
        reserved: Iterable[str] = (),
        *,
        signature: Signature = EMPTY,
        unifiers: Iterable[Iterable[Term]] = (),
    ) -> None:
        roots = list(roots)
        nodes = subterms(roots)
        self._signature = signature
        self.spelling = Spelling(self._signature, nodes, unifiers)
        self._names: dict[Term, str] = {}
        if named := self._worth_naming(roots, nodes):
            used = {*reserved, *self._signature.entries, *self.spelling.names}
            self._names = dict(zip(named, fresh_names("t", used), strict=False))
        # For each term that has been met: its name, or else its `_pieces` backwards.
        self._layouts: dict[Term, str | _Pieces] = dict(self._names)
        self.lets = {name: "".join(self.tokens(self._pieces(t))) for t, name in self._names.items()}

    def preamble(self) -> list[str]:
        """The declarations and definitions that the texts rely on."""
        return [*self._signature.declarations(self.spelling.undeclared), *self.let_statements()]

    def let_statements(self) -> list[str]:
        return [f"let {name} = {text}" for name, text in self.lets.items()]

    def text(self, term: Term) -> str:
        return "".join(self.tokens([term]))

    def substitution(self, bindings: Mapping[Var, Term]) -> str:
        return (
            "{" + ", ".join(f"{self.text(x)} -> {self.text(t)}" for x, t in bindings.items()) + "}"
        )

    def tokens(self, pieces: _Pieces) -> Iterator[str]:
        stack, layouts = pieces[::-1], self._layouts
        while stack:
            piece = stack.pop()
            layout = piece if isinstance(piece, str) else layouts.get(piece) or self._lay_out(piece)
            if isinstance(layout, str):
                yield layout
            else:
                stack += layout

    def _lay_out(self, term: Term) -> str | _Pieces:
        if term.args:
            self._layouts[term] = self._pieces(term)[::-1]
        elif term is ONE and self._signature.products:
            self._layouts[term] = "1"
        else:
            self._layouts[term] = self._signature.zero if term is ZERO else self.spelling.of(term)
        return self._layouts[term]

    def _pieces(self, term: Term) -> _Pieces:
        """The text of the top symbol, with the arguments in their places."""
        form = self._form(term)
        if form == XOR:
            return _joined(self._signature.plus, (self._operand(t, XOR) for t in term.args))
        if form == UNION:
            return _joined(" ++ ", map(self._operand, term.args))
        if form == PAIR:
            items: list[_Pieces] = []
            while self._form(term) == PAIR and not (items and term in self._names):
                first, term = term.args[0], term.args[-1]
                items.append([first])
            return ["<", *_joined(", ", [*items, [term]]), ">"]
        if form == ENC:
            key = term.args[-1]
            # `{m}_k` is a spelling of `{m}k`, so a key that starts with _ needs brackets too.
            written = ["(", key, ")"] if name_of(key)[0] == "_" else self._operand(key, *_INFIX)
            return ["{", *term.args[:1], "}", *written]
        if form == EXP:
            return self._raised(term) if self._signature.products else self._power(term)
        if form in (MULT, RECIP):
            return self._product(term.args if form == MULT else [term])
        return [self.spelling.of(term), "(", *_joined(", ", [[t] for t in term.args]), ")"]

    def _power(self, term: Term) -> _Pieces:
        """Writes a tower of powers with one exponent: root(exp(g, a), b) is g^(a / b)."""
        factors: list[tuple[str, _Pieces]] = []
        while self._form(term) == EXP and not (factors and term in self._names):
            divides, factor, term = name_of(term) == ROOT, term.args[-1], term.args[0]
            if divides and not self._signature.has_division:
                factors.append((" * ", ["inv(", factor, ")"]))
            else:
                factors.append((" / " if divides else " * ", self._operand(factor, XOR, ENC, EXP)))
        product = [piece for sign, factor in reversed(factors) for piece in (sign, *factor)]
        base = self._operand(term, XOR, ENC)
        if product[0] == " / ":
            return [*base, "^(1", *product, ")"]
        return [*base, "^", *product[1:]] if len(factors) == 1 else [*base, "^(", *product[1:], ")"]

    def _raised(self, term: Term) -> _Pieces:
        """Writes a power under Diffie-Hellman, where the exponent is a term like any other."""
        base, exponent = term.args[0], term.args[-1]
        written = self._operand(exponent, *_INFIX)
        if name_of(term) == ROOT:
            written = ["inv(", exponent, ")"]
        return [*self._operand(base, XOR, ENC, MULT, RECIP), "^", *written]

    def _product(self, factors: Sequence[Term]) -> _Pieces:
        """mult(a, recip(b)) is a / b, and recip(b) at the start is 1 / b."""
        pieces: _Pieces = []
        for factor in factors:
            # After a first 1, a division would be read as recip alone.
            divides = self._form(factor) == RECIP and pieces != [ONE]
            if divides and not (len(factors) > 1 and factor in self._names):
                pieces += [" / " if pieces else "1 / "]
                factor = factor.args[0]
            elif pieces:
                pieces += [" * "]
            pieces += self._operand(factor, XOR, ENC, MULT, RECIP)
        return pieces

    def _form(self, term: Term) -> str | None:
        """The special notation that the term has: PAIR, UNION, one of `_INFIX`, or None."""
        name, count, signature = name_of(term), len(term.args), self._signature
        if signature.products and name in (MULT, RECIP, ROOT):
            if name == ROOT:
                return None if signature.has_division or count != 2 else EXP
            return (
                name
                if (count > 1 if name == MULT else count == 1 and signature.has_division)
                else None
            )
        if name in (EXP, ROOT):
            return EXP if count == 2 and self._signature.powers else None
        own = (
            name == PAIR
            or (name == XOR and count > 1)
            or (name == ENC and self._signature.has_braces)
            or (name == UNION and count > 1 and self._signature.entries.get(name) == VARIADIC)
        )
        return name if own else None

    def _operand(self, term: Term, *looser: str) -> _Pieces:
        """The term, in brackets if it has one of the looser forms. ++ is always looser."""
        bracketed = term.args and self._form(term) in (UNION, *looser) and term not in self._names
        return ["(", term, ")"] if bracketed else [term]

    def _worth_naming(self, roots: Sequence[Term], nodes: Sequence[Term]) -> list[Term]:
        """The subterms that get a `let`.

        These are the shared ones, if the trees are huge, and any that would pass a limit on size or
        nesting when the text is read back.
        """
        size: dict[Term, int] = {}
        for term in nodes:
            size[term] = (
                min(MAX_NODES, 1 + sum(map(size.__getitem__, term.args))) if term.args else 1
            )
        if (total := sum(map(size.__getitem__, roots))) < _ALWAYS_IN_FULL:
            return []
        uses = Counter(chain(roots, *(term.args for term in nodes)))
        huge = total >= min(_TOLERATED_REPETITION * uses.total(), MAX_NODES)
        # In an answer, each definition has the limit on nodes to itself.
        bulky = {root for root in roots if size[root] > _BULKY} if uses.total() >= MAX_NODES else ()

        named: list[Term] = []
        nesting: dict[Term, int] = {}
        for term in nodes:
            depths = [nesting[arg] + 1 for arg in term.args]
            if name_of(term) == PAIR and name_of(term.args[-1]) == PAIR:
                depths[-1] -= 1  # <a, <b, c>> is written <a, b, c>.
            elif self._form(term) == EXP:  # Likewise (g^a)^(b + c) is g^(a * (b + c)).
                depths = [depths[0] - (self._form(term.args[0]) == EXP), depths[-1] + 1]
            nesting[term] = max(depths, default=0)
            # One level is kept free for the braces around a substitution.
            too_deep = nesting[term] >= MAX_NESTING - 2
            if term.args and (too_deep or (huge and uses[term] > 1) or term in bulky):
                named.append(term)
                nesting[term] = 0
        return named


def _joined(separator: str, groups: Iterable[_Pieces]) -> _Pieces:
    return [piece for group in groups for piece in (separator, *group)][1:]


def declarations_for(signature: Signature, names: Iterable[str]) -> list[str]:
    """What a text must declare before it uses these names of the signature."""
    entries = [(name, signature.entries[name]) for name in names]
    return signature.declarations(
        [(n, m) for n, m in entries if isinstance(m, Meaning) and not signature.is_plain(n, m)]
    )


def show(term: Term, signature: Signature = EMPTY) -> str:
    printer = Printer([term], signature=signature)
    return "; ".join(legible([*printer.let_statements(), printer.text(term)], signature.entries))


def brief(term: Term, *, signature: Signature = EMPTY) -> str:
    """The start of the term's text, for a message."""
    tokens = list(islice(Printer([], signature=signature).tokens([term]), _BRIEF + 1))
    text = "".join(tokens[:_BRIEF]) + ("..." if len(tokens) > _BRIEF else "")
    return legible([text], signature.entries)[0]


def pasteable(term: Term) -> str:
    """A Python expression for the term."""
    nodes = subterms([term])
    arities = Counter(name for name, _ in {(name_of(t), len(t.args)): 0 for t in nodes})
    variadic = [name for name, count in arities.items() if count > 1 and name != XOR]
    try:
        signature = EMPTY.with_variadic(variadic).extended(nodes)
    except InputError:  # No text gives a name two meanings.
        built = [
            f"t{i} := {'Var' if args is None else 'App'}({name!a}"
            f"{''.join(f', t{j}' for j in args or ())}{f', sort={sort!a}' if sort else ''})"
            for i, (name, args, sort) in enumerate(flatten(nodes))
        ]
        return f"[{', '.join(built)}][-1]"
    printer = Printer([term], signature=signature)
    lines = [
        *([f"ac {' '.join(variadic)}"] if variadic else []),
        *declarations_for(signature, signature.entries),
        *printer.preamble(),
        printer.text(term),
    ]
    return f"parse_term({'; '.join(legible(lines))!r})"
