"""Terms, and what needs no theory: names, substitutions, the order of summands, and printing."""

from xorunify_normalize.terms import printer, term

# `term` cannot import the printer, which builds on it.
term.TEXTS.update({str: printer.show, repr: printer.pasteable})
