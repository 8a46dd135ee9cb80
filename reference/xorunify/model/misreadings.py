"""Warnings about names that are read as the manual says, but were likely meant otherwise."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from xorunify_normalize.terms.lookalikes import confusable, escaped
from xorunify_normalize.terms.names import INV, ROOT
from xorunify_normalize.terms.signature import Signature, meaning_of
from xorunify_normalize.terms.term import App, Term, Var, name_of, subterms, variables
from xorunify_normalize.theory.rules import Rule
from xorunify_normalize.theory.theory import Theory, assumptions, law_of, notes_of, symbols_of

_ZEROS = ("zero", "mt", "null")
_ALL_MESSAGES = ("msg", "message", "term", "bitstring")
_LIKE_A_VARIABLE = re.compile(r"[xyz]_?\d*'*")
_SUM = "XOR is written s + t"
_INVERSE = "the inverse of a key is written inv(k)"
_CASE_RULE = " A variable starts with an upper-case letter, or is declared as in `vars x y`."
_MEANT = {
    "plus": _SUM,
    "oplus": _SUM,
    "invk": _INVERSE,
    "inverse": _INVERSE,
    "fst": "for the first of a pair, add the line `use projections`",
    "snd": "for the second of a pair, add the line `use projections`",
    "dec": "for decryption, add a line such as `rule dec(enc(M, K), K) -> M`",
    "sdec": "for decryption, add the line `use symmetric-encryption`",
    "adec": "for decryption, add the line `use asymmetric-encryption`",
    "verify": "for checking signatures, add the line `use signing`",
    **dict.fromkeys(("exp", "root"), "for powers, add the line `use exponentiation`"),
}
_MEANT_IN_TAMARIN = {
    **{name: meant.replace("`use ", "`builtins: ") for name, meant in _MEANT.items()},
    **dict.fromkeys(("plus", "oplus"), "XOR is written s XOR t"),
    **dict.fromkeys(("invk", "inverse"), "for a law of its own, add a line `equations:`"),
    "dec": "for decryption, add a line such as `equations: dec(enc(m, k), k) = m`",
    **dict.fromkeys(("exp", "root"), "for powers, add the line `builtins: diffie-hellman`"),
}


def warnings_of(sides: Sequence[Term], signature: Signature, theory: Theory) -> list[str]:
    """The warnings for a problem. Each says what to write, and declaring the name silences it."""
    nodes, ours = subterms(sides), signature.syntax == Signature.syntax
    found = warnings_in(nodes, signature, theory)
    if not any(isinstance(term, Var) for term in nodes):
        found.append(f"the problem has no variables.{_CASE_RULE if ours else ''}")
    elif ours:
        meant = filter(_LIKE_A_VARIABLE.fullmatch, _constants(nodes))
        found += _in_lower_case(meant, signature, "vars {}")
    return found


def warnings_in(terms: Iterable[Term], signature: Signature, theory: Theory) -> list[str]:
    """The warnings about single names. `terms` must list every subterm of what was read."""
    found = dict.fromkeys(w for term in terms for w in _of_term(term, signature, theory))
    if signature.syntax == Signature.syntax:
        meant = (name for rule in theory.rules for name in _meant_as_variables(rule))
        found |= dict.fromkeys(_in_lower_case(meant, signature, "rule vars {} : ..."))
    for sort in sorted(signature.sorts):
        if sort.lower() in _ALL_MESSAGES:
            found[
                f"{sort} is read as a sort of names, so its variables stand for no sum or "
                "application. Declare a variable for any term without a sort, or rename the sort"
            ] = None
    if not all(map(str.isascii, signature.entries)):
        for name in confusable(signature.entries):
            if name not in signature.declared:
                found[
                    f"the name {escaped(name)} may look like another, and is a name of its own. "
                    "Retype it, or declare it if it is meant"
                ] = None
    return [*notes_of(theory).warnings, *assumptions(theory), *signature.remarks, *found]


def _constants(terms: Iterable[Term]) -> list[str]:
    return [term.symbol for term in terms if isinstance(term, App) and not term.args]


def _meant_as_variables(rule: Rule) -> list[str]:
    """Constants of the left side that recur, look like x, or have no variable beside them."""
    left = subterms([rule.left])
    below = (term.args for term in subterms([rule.left, rule.right]))
    uses = Counter(_constants(chain([rule.right], *below)))
    ground = bool(rule.left.args) and not variables([rule.left])
    return [n for n in _constants(left) if ground or uses[n] > 1 or _LIKE_A_VARIABLE.fullmatch(n)]


def _in_lower_case(constants: Iterable[str], signature: Signature, remedy: str) -> Iterator[str]:
    if odd := [name for name in dict.fromkeys(constants) if name not in signature.declared]:
        names = " ".join(odd[:10])
        yield (
            f"read as {'a constant' if len(odd) == 1 else 'constants'}, being in lower case: "
            f"{names}. Write `{remedy.format(names)}` if that is wrong, or else `consts {names}`"
        )


def _of_term(term: Term, signature: Signature, theory: Theory) -> Iterator[str]:
    name, ours = name_of(term), signature.syntax == Signature.syntax
    if term.args and law_of(term, theory) == "power" and name_of(term.args[-1]) == INV:
        yield "in an exponent, inv(a) is the inverse of a key. To undo a power, write g^(1 / a)"
    if name not in (_MEANT if term.args else _ZEROS) or name in signature.declared:
        return
    if name == ROOT and len(term.args) != 2:
        return
    if not isinstance(term, App) or term.sort or name in map(name_of, symbols_of(theory)):
        return
    (declaration,) = signature.declarations([(name, meaning_of(term))])
    what, meant = "an ordinary constant", "the zero of XOR is written 0"
    if term.args:
        what, meant = "a free symbol", (_MEANT if ours else _MEANT_IN_TAMARIN)[name]
    yield f"{name} is read as {what}: {meant}. If {what} is meant, write `{declaration}`"
