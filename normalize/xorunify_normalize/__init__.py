"""The trusted base of xorunify: terms, substitutions, and equality modulo E.

E is ACUN for XOR together with inv(inv(x)) = x. Nothing here is public: import from `xorunify`.
"""
