"""Terms and what needs no theory: names, substitutions, the order of summands, printing."""

from xorunify_normalize.terms import printer, term

term.TEXTS.update({str: printer.show, repr: printer.pasteable})
