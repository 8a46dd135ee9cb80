"""The trusted base of xorunify: terms, substitutions, and equality modulo E.

E is ACUN for XOR together with inv(inv(x)) = x. Nothing here is public: import from `xorunify`.
"""

from importlib import import_module

# No code here uses it. An old pickle may name this package first, and then needs the old names that
# `xorunify` supplies; a new one needs the public names that it gives to our classes.
import_module("xorunify")
