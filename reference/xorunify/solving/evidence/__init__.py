"""Writes a recorded search as a proof. Nothing here is trusted: the checker tests every node.

docs/internals/proof-rules.md describes the nodes, and defines their terms.
"""
