"""The theories that `use` names."""

from xorunify_normalize.terms.names import EM, FIXED, MULT, PMULT, RECIP, UNIT
from xorunify_normalize.terms.signature import VARIADIC, Meaning
from xorunify_normalize.terms.term import (
    NEUTRAL,
    ONE,
    ZERO,
    App,
    Term,
    Var,
    exp,
    mult,
    pair,
    recip,
    root,
)
from xorunify_normalize.theory.rules import Rule

EXPONENTIATION = "exponentiation"
MULTISETS = "multisets"
DIFFIE_HELLMAN = "diffie-hellman"
PAIRING = "bilinear-pairing"

_A, _B, _M, _K = map(Var, "ABMK")
_PUBLIC_KEY = App("pk", _K)

NAMED: dict[str, tuple[Rule, ...]] = {
    "projections": (Rule(App("fst", pair(_A, _B)), _A), Rule(App("snd", pair(_A, _B)), _B)),
    "symmetric-encryption": (Rule(App("sdec", App("senc", _M, _K), _K), _M),),
    "asymmetric-encryption": (Rule(App("adec", App("aenc", _M, _PUBLIC_KEY), _K), _M),),
    "signing": (Rule(App("verify", App("sign", _M, _K), _M, _PUBLIC_KEY), App("true")),),
    EXPONENTIATION: (),
    MULTISETS: (),
    DIFFIE_HELLMAN: (),
    PAIRING: (),
}

# Like the laws of diffie-hellman, which they need, these are built in and are no rules of a theory.
PAIRING_RULES = (
    Rule(App(PMULT, ONE, _A), _A),
    Rule(App(PMULT, _K, App(PMULT, _M, _A)), App(PMULT, mult(_K, _M), _A)),
    Rule(App(EM, _A, App(PMULT, _K, _B)), exp(App(EM, _A, _B), _K)),
)

# The symbols that diffie-hellman has and exponentiation lacks. We call them those of the group.
GROUP = {MULT: VARIADIC, RECIP: Meaning(False, 1), UNIT: Meaning(False), FIXED: Meaning(False)}

# For each symbol that a named theory defines by axioms and not by rules, a term with it on top.
_POWERS = exp(ZERO, ZERO), root(ZERO, ZERO)
OWN_SYMBOLS: dict[str, tuple[Term, ...]] = {
    EXPONENTIATION: _POWERS,
    DIFFIE_HELLMAN: (*_POWERS, mult(ZERO, ZERO), recip(ZERO), ONE, NEUTRAL),
    PAIRING: (App(PMULT, ZERO, ZERO), App(EM, ZERO, ZERO)),
}
