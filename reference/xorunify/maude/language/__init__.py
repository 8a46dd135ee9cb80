"""Maude's language: its files, modules, commands and terms. Nothing here knows our theories.

The `tokens` of a file form `sentences`, which `script` reads as `commands` and modules. The modules
go into a `library`, which starts with the `prelude`. The `declarations` of a module make its
`signature` and its `grammar`, and `modules` keeps those together with its equations.

The `parser` turns tokens into *trees*, which are terms over the module's own operators, and the
`printer` turns trees into text. Any step may raise one of the `refusals`.
"""
