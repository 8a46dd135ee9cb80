"""The one door through which xorunify_props reaches what is not public. It is no API for others."""

from xorunify.cli import common as options
from xorunify.comparing.soundness import classes_under
from xorunify.comparing.widening import cover, first_failure
from xorunify.model.gaps import require_no_gap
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
from xorunify.model.widening import for_generating
from xorunify.oracle.judging import Rules, judge_all
from xorunify.publishing import publish
from xorunify.reading.answers import from_values as read_answer
from xorunify.reading.text import accepted
from xorunify.reading.theories import read_theory
from xorunify.running import console
from xorunify.running.files import require_writable, write_atomically
from xorunify.syntax.json_text import load as load_json
from xorunify.syntax.json_trees import tree_texts
from xorunify.syntax.source import Source, printable, read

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
