"""The algorithms of Tuengerthal, Küsters and Turuani: `general` (section 2), `optimized` (3).

Steps, lemmas and theorems have the paper's numbers, and docs/internals/paper.md maps it to the
code. Γ_std and Γ_ACUN are the two pure *parts* of a problem, and σ_std is the mgu of Γ_std.

- A *shared* variable occurs in both parts.
- An *identification* is a partition of the shared variables. Each block's first member is its
  *leader*, and represents it.
- An identification is *settled* once a unifier covers it. Then no coarser one needs to be tried.

The paper has no sorts, rules or powers. For those, Γ_std is first narrowed to its variants: see
docs/internals/combination.md.
"""
