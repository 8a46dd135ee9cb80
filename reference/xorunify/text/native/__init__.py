"""Our own notation, whose grammar is in docs/syntax.md.

A `Reader` goes through the statements of one section of a file. It hands each to `Declarations` or
`TheoryStatements`, or reads it as an equation or a unifier. All three share a `TermParser`, which
holds the position in the tokens, and the `Scope` that says what each name means so far.
"""
