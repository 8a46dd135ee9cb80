"""Files as editors and operating systems save them, and as earlier releases wrote them."""

import codecs
import pickle
import unicodedata

import pytest

from tests.support import STORED
from xorunify import InputError, Var, check, parse_problem, parse_problems, unify, verify_proof
from xorunify.solving.oracle import Rules, judge
from xorunify.text import answers
from xorunify.text.source import Source, read
from xorunify_normalize.limits import Budget

PROBLEM = "problem clé\n# é\nf(Ά) + f(É) =? f(clé) + f(ά)\nÉ =? É\n"
TEXT_ANSWER = "problem clé\n{Ά -> clé, É -> ά}\n{Ά -> ά, É -> clé}\n"
JSON_ANSWER = '[\n{"Ά": "clé", "É": ["ά"]},\n{"Ά": "ά", "É": ["clé"]}\n]\n'

WAYS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 LE unmarked": lambda text: text.encode("utf-16-le"),
    "UTF-16 BE unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "trailing ;": lambda text: (text.rstrip() + ";\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
}


def problems_whose_answers_pass(stored):
    problems = parse_problems((stored / "problems.xu").read_bytes())
    for file in "answers.txt", "answers.jsonl":
        given = answers.from_source(read(str(stored / file)), problems)
        for problem, answer in zip(problems, given, strict=True):
            assert judge(problem, answer, Rules(require_minimal=True), Budget()).ok
    return problems


@pytest.mark.parametrize("save", WAYS.values(), ids=WAYS)
def test_problems_and_answers_read_the_same(save):
    (problem,) = parse_problems(save(PROBLEM))
    assert problem == parse_problem(PROBLEM)
    assert problem.variables == (Var("Ά"), Var("É"))
    for text in TEXT_ANSWER, JSON_ANSWER:
        (answer,) = answers.from_source(Source(save(text), "answer"), [problem])
        assert judge(problem, answer, Rules(require_minimal=True), Budget()).ok


def test_json_escapes_in_either_unicode_form():
    answer = r'{"name": "cle\u0301", "unifiers": [{"E\u0301": ["cle\u0301"]}]}'
    assert check("problem clé\nÉ =? clé", answer).ok


@pytest.mark.parametrize("line_end", ["\u2028", "\u2029", "\x85"])
def test_a_comment_does_not_swallow_the_line_after_a_unicode_line_end(line_end):
    assert len(parse_problem(f"X =? a # first{line_end}X =? b").equations) == 2


def test_a_legacy_code_page_is_refused_by_name():
    with pytest.raises(InputError, match=r"(?s):2:8: the byte 0xe9 .*Windows-1252.*UTF-8"):
        parse_problems("X =? a\r\nY =? clé\r\n".encode("cp1252"))


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="this is a folder"):
        read(str(tmp_path))
    with pytest.raises(InputError, match=r"missing\.xu: cannot be read: No such file"):
        read(str(tmp_path / "missing.xu"))


def test_files_of_format_version_1_still_open():
    """Never regenerate these: they stand for what users have stored."""
    stored = STORED / "version_1"
    problems = parse_problems((stored / "problems.xu").read_bytes())
    proved = verify_proof((stored / "proof.json").read_bytes())
    assert [solution.problem for solution in proved] == problems
    assert list(map(len, proved)) == [2, 0, 0, 2, 1, 1, 1]
    for file in "answers.txt", "answers.jsonl":
        given = answers.from_source(read(str(stored / file)), problems)
        for problem, answer in zip(problems, given, strict=True):
            assert judge(problem, answer, Rules(), Budget()).ok
    failures = parse_problems((stored / "failures.xu").read_bytes())
    assert failures[0].name == "occurs-check"


def test_files_with_theories_still_open():
    """Never regenerate these either."""
    stored = STORED / "version_2"
    problems = parse_problems((stored / "problems.xu").read_bytes())
    assert [len(unify(problem)) for problem in problems] == [2, 1, 1, 2, 1, 1, 1]
    for file in "answers.txt", "answers.jsonl", "written.txt":
        given = answers.from_source(read(str(stored / file)), problems)
        for problem, answer in zip(problems, given, strict=True):
            assert judge(problem, answer, Rules(require_minimal=True), Budget()).ok
    problem = "use exponentiation; X =? <N:fresh, g^na:fresh>"
    assert check(problem, (stored / "trees.json").read_text()).ok


def test_files_with_ac_symbols_and_products_still_open():
    """Nor these."""
    stored = STORED / "version_3"
    problems = problems_whose_answers_pass(stored)
    pickled = pickle.loads((stored / "solutions.pickle").read_bytes())
    assert pickled == verify_proof((stored / "proof.json").read_bytes())
    assert [str(solution.problem) for solution in pickled] == list(map(str, problems))
    assert list(map(len, pickled)) == [4, 1, 2, 1, 1, 2, 1, 0]


def test_stored_files_of_version_4_still_open():
    """Never regenerate these: they stand for what users have stored."""
    stored = STORED / "version_4"
    problems = problems_whose_answers_pass(stored)
    pickled = pickle.loads((stored / "solutions.pickle").read_bytes())
    assert [solution.problem for solution in pickled] == problems
    assert [len(unify(solution.problem)) for solution in pickled] == [2, 4, 1, 1, 1]
