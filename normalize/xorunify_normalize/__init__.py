"""The trusted base of xorunify: terms, substitutions, theories, and equality modulo a theory.

Each theory extends E, which is ACUN for XOR together with inv(inv(x)) = x. Nothing here is public:
import from `xorunify`.
"""

from xorunify_normalize import old_names as _old_names

_old_names.install()
