"""What each of Tamarin's builtins adds."""

from typing import NamedTuple

from xorunify_normalize.terms.term import App, Var
from xorunify_normalize.theory.named import EXPONENTIATION, MULTISETS, PAIRING
from xorunify_normalize.theory.rules import Rule


class Builtin(NamedTuple):
    use: str | None = None
    rules: tuple[Rule, ...] = ()
    unary: tuple[str, ...] = ()  # Free symbols with one argument.


_M, _K = Var("m"), Var("k")
_SIGNED, _REPORT = App("revealSign", _M, _K), App("rep", _M, _K)
_CIPHERS = "symmetric-encryption", "asymmetric-encryption", "signing"

BUILTINS = {
    "xor": Builtin(),
    "hashing": Builtin(unary=("h",)),
    "diffie-hellman": Builtin(EXPONENTIATION),  # A question is widened later if it needs more.
    "multiset": Builtin(MULTISETS),
    **{name: Builtin(name) for name in _CIPHERS},
    # A destructor has the same equation. Only a process fails where that does not apply.
    **{f"dest-{name}": Builtin(name) for name in _CIPHERS},
    "dest-pairing": Builtin(),
    "revealing-signing": Builtin(
        rules=(
            Rule(App("revealVerify", _SIGNED, _M, App("pk", _K)), App("true")),
            Rule(App("getMessage", _SIGNED), _M),
        )
    ),
    "locations-report": Builtin(
        rules=(Rule(App("check_rep", _REPORT, _K), _M), Rule(App("get_rep", _REPORT), _M)),
        unary=("report",),
    ),
    "reliable-channel": Builtin(),
    "bilinear-pairing": Builtin(PAIRING),
    "natural-numbers": Builtin(),  # `words.is_natural` knows these by their spelling.
}
