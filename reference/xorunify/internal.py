"""The one door through which xorunify_props reaches what is not public. It is no API for others."""

from xorunify.checking.foreign import cover, first_failure
from xorunify.checking.soundness import classes_under
from xorunify.cli import common as options
from xorunify.console import terminal as console
from xorunify.console.files import require_writable, write_atomically
from xorunify.model.output import plural
from xorunify.model.problem import (
    from_sides,
    names,
    nodes,
    renamed,
    sides,
    signature_of,
    symbols_of,
)
from xorunify.model.verdict import verdict_fields
from xorunify.pickles.publishing import publish
from xorunify.solving.oracle import Rules, judge_all
from xorunify.text.answers import from_values as read_answer
from xorunify.text.json.decoding import load as load_json
from xorunify.text.json.trees import tree_texts
from xorunify.text.problems import accepted
from xorunify.text.source import Source, printable, read
from xorunify.text.theories import read_theory
from xorunify_normalize.theory.fragment import for_generating
from xorunify_normalize.theory.gaps import require_no_gap

__all__ = [
    "Rules",
    "Source",
    "accepted",
    "classes_under",
    "console",
    "cover",
    "first_failure",
    "for_generating",
    "from_sides",
    "judge_all",
    "load_json",
    "names",
    "nodes",
    "options",
    "plural",
    "printable",
    "publish",
    "read",
    "read_answer",
    "read_theory",
    "renamed",
    "require_no_gap",
    "require_writable",
    "sides",
    "signature_of",
    "symbols_of",
    "tree_texts",
    "verdict_fields",
    "write_atomically",
]
