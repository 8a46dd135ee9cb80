"""Commands beyond the class, beside Maude's commands that also give minimal sets."""

import re
from statistics import geometric_mean

from tests.benchmarks.measuring import cell, header, measure, row
from tests.benchmarks.variants import maudes_variants
from tests.maude.beyond import KNOWN, MODULES
from xorunify.maude.language.script import commands
from xorunify.maude.meaning.questions import Question
from xorunify_normalize.limits import Budget
from xorunify_props.maude_adapter import bindings

_SLOW = 0.1  # Seconds of Maude's, above which we must be the faster.


def ours(name, text, verify):
    """The module is compiled, and its equations are tested, before the clock starts."""
    (command,) = commands(MODULES[name] + text, None)
    question = Question(command, Budget())
    if command.asks.reduces:
        return lambda: question.normal_form(verify=verify) and 1
    listing = question.variants if command.lists_variants else question.unifiers
    listing(verify=verify)
    return lambda: len(listing(verify=verify))


def maude(name, text):
    """The answers stay inside Maude: they are counted, and neither printed nor converted."""
    module = bindings.load(MODULES[name].partition(" is")[2].partition("endfm")[0])
    verb, body = re.fullmatch(r"(variant unify|get variants|\w+) (.*) \.", text).groups()
    left, *right = map(module.parseTerm, re.split(" <?=[?] ", body))
    calls = {
        "variant unify": lambda: module.variant_unify([(left, *right)], filtered=True),
        "unify": lambda: module.unify([(left, *right)], irredundant=True),
        "get variants": lambda: maudes_variants(left),
        "match": lambda: right[0].match(left),
        "reduce": lambda: [left.copy().reduce()],
    }
    return lambda: sum(1 for _ in calls[verb]())


def beside_maude():
    header("command", "Maude", "unverified", "ratio", "confirmed", "ratio")
    ratios, slow = [], []
    for name, text, size in KNOWN:
        theirs = measure(maude, name, text)
        both = [measure(ours, name, text, verify) for verify in (False, True)]
        assert {m.result for m in (theirs, *both)} == {size if type(size) is int else 1}, text
        ratios.append([theirs.seconds / m.seconds for m in both])
        slow += ratios[-1:] * (theirs.seconds > _SLOW)
        cells = [(cell(m), f"{ratio:.2f}") for m, ratio in zip(both, ratios[-1], strict=True)]
        row(f"{name}: {text}", cell(theirs), *cells[0], *cells[1])
    header("Maude's time divided by ours", "unverified: mean", "least", "confirmed: mean", "least")
    for title, rows in (f"{len(slow)} over {_SLOW} s", slow), (f"all {len(ratios)}", ratios):
        columns = zip(*rows, strict=True)
        row(title, *(f"{how(column):.2f}" for column in columns for how in (geometric_mean, min)))
