"""Terms as a Tamarin model writes them.

`names` says what its `words` mean, and `signature` writes them. `reader` reads the statements, and
`operators` the terms in them. `lacking` has what xorunify cannot express. `models` finds the
declarations in a whole model, whose grammar is in `items`, `phrases` and `conditionals`.
"""
