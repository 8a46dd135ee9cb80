"""The names in this package that pickles of releases 1.0 and 1.1 hold, and what each means now.

The paths in strings are a record of the past, so they stay as they are when code moves.
"""

from __future__ import annotations

from collections.abc import Sequence

from xorunify_normalize.errors import (
    InputError,
    LimitError,
    ProofError,
    VerificationError,
    XorunifyError,
)
from xorunify_normalize.publishing import publish, supply
from xorunify_normalize.terms.substitution import Substitution
from xorunify_normalize.terms.term import App, Term, Var, enc, exp, inv, pair, root, xor
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory

# Where each public class and function was defined.
_HOMES = {
    "xorunify_normalize.errors": "InputError LimitError ProofError VerificationError XorunifyError",
    "xorunify_normalize.substitution": "Substitution",
    "xorunify_normalize.terms": "App Var enc inv pair xor",
    "xorunify_normalize.terms.substitution": "Substitution",
    "xorunify_normalize.terms.term": "App Var enc exp inv pair root xor",
    "xorunify_normalize.theory.rules": "Rule",
    "xorunify_normalize.theory.theory": "Theory",
}

# A row of a table of terms holds a name, the earlier rows that are its arguments (None for a
# variable), and a sort. In 1.0 a row had no sort, and the row of a variable was only its name.
_Row = str | tuple[str, tuple[int, ...]] | tuple[str, tuple[int, ...] | None, str | None]


def _unpack(rows: Sequence[_Row], roots: Sequence[int]) -> list[Term]:
    nodes: list[Term] = []
    for row in rows:
        name, args = (row, None) if isinstance(row, str) else row[:2]
        sort = row[2] if isinstance(row, tuple) and len(row) == 3 else None
        if args is None:
            nodes.append(Var(name, sort))
        else:
            nodes.append(App(name, *(nodes[i] for i in args), sort=sort))
    return [nodes[i] for i in roots]


def _last_of(rows: Sequence[_Row]) -> Term:
    return _unpack(rows, [-1])[0]


def _from_columns(domain: list[Var], terms: list[Term]) -> Substitution:
    return Substitution(dict(zip(domain, terms, strict=True)))


class Record(tuple[object, ...]):
    """Stands in for a NamedTuple."""

    def __new__(cls, *fields: object) -> Record:
        return super().__new__(cls, fields)


class Fields:
    """Stands in for a dataclass."""


def install() -> None:
    """An old pickle may name no other package, and so load while `xorunify` is not imported.

    Its values are published here, so that pickling them again writes their public names.
    """
    errors = InputError, LimitError, ProofError, VerificationError, XorunifyError
    public = *errors, App, Rule, Substitution, Theory, Var, enc, exp, inv, pair, root, xor
    publish("xorunify", {value.__name__: value for value in public}, _HOMES)
    supply("xorunify_normalize.substitution", _from_columns=_from_columns)
    supply("xorunify_normalize.terms", _last_of=_last_of, _unpack=_unpack)
    supply("xorunify_normalize.terms.signature", Meaning=Record, Signature=Fields)
    supply("xorunify_normalize.terms.substitution", _from_columns=_from_columns)
    supply("xorunify_normalize.terms.term", _last_of=_last_of, _unpack=_unpack)
    supply("xorunify_normalize.theory.rules", RuleError=InputError)
