"""The problem files that are measured."""

from tests.support import EXAMPLES, ROOT
from xorunify.text.problems import accepted, iter_problems
from xorunify.text.source import read

EXAMPLE_FILES = [EXAMPLES / "paper.xu", EXAMPLES / "protocols.xu"]
THEORY_FILES = sorted((ROOT / "tests" / "problems").glob("*.xu"))


def problems_in(paths):
    return [problem for path in paths for problem in accepted(iter_problems(read(str(path))))]
