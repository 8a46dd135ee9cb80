"""An engine modulo B, the axioms that make some symbols commutative or AC.

It rewrites with the rules beyond the class, and tests that they converge. `xorunify.rewriting`
builds variants and unifiers on it.
"""
