"""The trusted base of xorunify: terms, substitutions, theories, and equality modulo a theory.

Each theory extends E, which is ACUN for XOR together with inv(inv(x)) = x. Nothing here is public:
import from `xorunify`.
"""

from xorunify_normalize import old_names as _old_names
from xorunify_normalize.modulo.convergence import Convergence as _Convergence
from xorunify_normalize.theory.theory import WIDE_TESTS as _WIDE_TESTS

_WIDE_TESTS.append(_Convergence)
_old_names.install()
