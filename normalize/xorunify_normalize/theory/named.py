"""The theories that `use` names."""

from xorunify_normalize.terms.term import App, Var, pair
from xorunify_normalize.theory.rules import Rule

EXPONENTIATION = "exponentiation"
MULTISETS = "multisets"

_A, _B, _M, _K = map(Var, "ABMK")
_PUBLIC_KEY = App("pk", _K)

NAMED: dict[str, tuple[Rule, ...]] = {
    "projections": (Rule(App("fst", pair(_A, _B)), _A), Rule(App("snd", pair(_A, _B)), _B)),
    "symmetric-encryption": (Rule(App("sdec", App("senc", _M, _K), _K), _M),),
    "asymmetric-encryption": (Rule(App("adec", App("aenc", _M, _PUBLIC_KEY), _K), _M),),
    "signing": (Rule(App("verify", App("sign", _M, _K), _M, _PUBLIC_KEY), App("true")),),
    EXPONENTIATION: (),
    MULTISETS: (),
}
