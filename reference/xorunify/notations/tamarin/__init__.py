"""Terms as a Tamarin model writes them: `names` says what its `words` mean, `reader` reads them,
and `signature` writes them.
"""
