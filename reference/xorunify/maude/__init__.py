"""Maude's notation. A command is answered only if it asks exactly what xorunify can decide.

`language` reads and prints Maude's modules, commands and terms. `meaning` turns a command into a
problem of ours, or refuses it. `transcripts` reads the replies that Maude printed.

`solving` and `checking` are the commands `solve` and `check`, and `reporting` is what they share.
"""
