"""Proofs of completeness: their form, their file format, and their checker.

A proof is a tree of case distinctions. docs/internals/proof-rules.md shows that each rule is sound.

- A *column* numbers an unknown value. It is an *atom* if it is known to be a sorted name, or a
  symbol applied to some arguments. An atom's *head* is its sort, or its symbol and arity.
- A *vector* is a set of columns, read as their XOR. A *row* is a vector that is known to be zero,
  and a vector *follows* if it is a sum of rows.
- An atom is *rigid* if it is known not to reduce, so that its value is one summand with its head.
- *Larger* refers to one total order on normal forms that refines their size.
"""
