"""Tamarin's notation, as a dialect of ours: a module here extends its namesake in `native/`.

A *word* is a name as Tamarin writes it, such as ~x or 'x'. `scope` gives each word one of our
names, and `signature` writes the names back as words. A *gap* is a law that no theory here has.
"""
