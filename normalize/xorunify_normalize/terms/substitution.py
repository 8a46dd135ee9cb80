"""Substitutions: finite maps from variables to terms, applied to all variables at once."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping, ValuesView
from typing import TypeAlias, final

from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick, unlimited
from xorunify_normalize.terms.lookalikes import legible
from xorunify_normalize.terms.pickling import after
from xorunify_normalize.terms.printer import Printer
from xorunify_normalize.terms.term import (
    App,
    PrettyPrinter,
    Term,
    Var,
    application,
    calls_for,
    equations_of,
    sides_of,
    subterms,
    with_args,
)

Bindings: TypeAlias = dict[Var, Term]


def images(bindings: Mapping[Var, Term], nodes: Iterable[Term], tick: Tick) -> dict[Term, Term]:
    """Each node under the bindings, unsimplified. Arguments must come before their application."""
    # Mapping.get goes through an exception for each variable that is not bound.
    value = (bindings._bindings if type(bindings) is Substitution else bindings).get
    image: dict[Term, Term] = {}
    for term in nodes:
        if isinstance(term, Var):
            image[term] = value(term, term)
        elif (args := tuple(map(image.__getitem__, term.args))) == term.args:
            image[term] = term
        else:
            tick()
            image[term] = application(term.symbol, args)
    return image


def substitute(
    bindings: Mapping[Var, Term], terms: Iterable[Term], tick: Tick = unlimited
) -> list[Term]:
    """The terms under the bindings. What they share is visited once."""
    terms = list(terms)
    image = images(bindings, subterms(terms), tick)
    return [image[term] for term in terms]


def unfold(bindings: Mapping[Var, Term]) -> Bindings | None:
    """The idempotent form of triangular bindings, or None if they are cyclic."""
    image: dict[Term, Term] = {}
    entered: set[Term] = set()
    stack: list[Term] = list(bindings)
    while stack:
        term = stack[-1]
        value = bindings.get(term, term) if isinstance(term, Var) else term
        below = term.args if value is term else (value,)
        if missing := [t for t in below if t not in image]:
            if term in entered:
                return None
            entered.add(term)
            stack.extend(missing)
        elif isinstance(term, Var):
            image[stack.pop()] = image.get(value, term)
        else:
            image[stack.pop()] = with_args(term, [image[arg] for arg in term.args])
    return {variable: image[variable] for variable in bindings}


@final
class Substitution(Mapping[Var, Term]):
    """An immutable, hashable mapping from variables to terms. It holds no binding X -> X."""

    __slots__ = ("_bindings",)

    def __init__(self, bindings: Mapping[Var, Term] | None = None) -> None:
        self._bindings: dict[Var, Term] = {}
        try:
            items = (bindings or {}).items()
        except AttributeError:
            raise InputError(f"expected a mapping, not a {type(bindings).__name__}") from None
        for variable, term in items:
            if not (isinstance(variable, Var) and isinstance(term, (Var, App))):
                raise InputError(f"a substitution maps Var to Term, not {variable!r} to {term!r}")
            if term is not variable:
                self._bindings[variable] = term

    def apply(self, term: Term) -> Term:
        """The term with every variable replaced by its binding. Nothing is simplified."""
        if not isinstance(term, Var | App):
            raise InputError(
                f"a substitution applies to a term, not to a {type(term).__name__}\n"
                "hint: parse_term reads a term from text"
            )
        return substitute(self._bindings, [term])[0]

    def compose(self, then: Mapping[Var, Term]) -> Substitution:
        """The substitution that applies this one first, and `then` to the result."""
        later = Substitution(then)._bindings
        first = dict(zip(self._bindings, substitute(later, self.values()), strict=True))
        return Substitution(first | {x: term for x, term in later.items() if x not in first})

    def restrict(self, variables: Iterable[Var]) -> Substitution:
        """The bindings of these variables alone."""
        kept = list(variables) if isinstance(variables, Iterable) else None
        if kept is None or not all(isinstance(variable, Var) for variable in kept):
            raise InputError("a substitution is restricted to a collection of Var")
        return Substitution({x: self._bindings[x] for x in kept if x in self._bindings})

    def __getitem__(self, variable: Var) -> Term:
        return self._bindings[variable]

    def __iter__(self) -> Iterator[Var]:
        return iter(self._bindings)

    def __len__(self) -> int:
        return len(self._bindings)

    def items(self) -> ItemsView[Var, Term]:
        return self._bindings.items()

    def values(self) -> ValuesView[Term]:
        return self._bindings.values()

    def __contains__(self, variable: object) -> bool:
        return variable in self._bindings

    def __hash__(self) -> int:
        return hash(frozenset(self._bindings.items()))

    def __str__(self) -> str:
        printer = Printer([*self, *self.values()])
        return "; ".join(legible([*printer.let_statements(), printer.substitution(self)]))

    def __repr__(self) -> str:
        return f"<Substitution {self}>"

    def _repr_pretty_(self, printer: PrettyPrinter, cycle: bool) -> None:
        printer.text(pasteable(self))

    def __copy__(self) -> Substitution:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        calls = calls_for([*self, *self.values()])
        return Substitution, (after(calls, {calls[x]: calls[t] for x, t in self.items()}),)


def carried(substitution: Substitution, carry: Callable[[list[Term]], list[Term]]) -> Substitution:
    """The substitution with its variables and values mapped together, as into another theory."""
    bindings = equations_of(carry(sides_of(substitution.items())))
    return Substitution({x: value for x, value in bindings if isinstance(x, Var)})


def pasteable(substitution: Substitution) -> str:
    """A Python expression for the substitution."""
    return f"Substitution({substitution._bindings!r})"


def of_bindings(bindings: Bindings) -> Substitution:
    """A faster `Substitution(bindings)` for a solver's own result. It neither tests nor copies."""
    substitution = object.__new__(Substitution)
    substitution._bindings = bindings
    for variable, term in bindings.items():
        if term is variable:
            return Substitution(bindings)
    return substitution
