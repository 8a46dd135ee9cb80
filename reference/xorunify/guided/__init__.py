"""The guided search: unification by Gaussian elimination, with case splits only where it is stuck.

The paper's algorithms enumerate identifications and orderings. This one computes the ordering, and
identifies two terms only when a sum forces it to. Start reading at `strategy.py`.
docs/internals/algorithms.md argues that it is complete, and that its minimized answers are minimal.

- An *atom* is a subterm that is neither a variable nor a sum. Its *head* is its symbol and arity.
- A *column* is a variable or an atom. A *vector* is a set of columns, read as their XOR. A *row* is
  a vector that must be zero.
- An atom is *rigid* if its value is known to be one summand with that head, as under a free symbol.
  An atom that might reduce to something else is *loose*, until a case makes it rigid.
- A *step* is an inference. It fails if it has no case, and is a *split* if it has several.
- A `why` is the set of splits that a fact depends on. `search.py` backjumps by these sets.
- A *kind* tells the search how the atoms of one theory behave. The kinds are in `kinds/`, and the
  modules here know no theory but XOR.
"""
