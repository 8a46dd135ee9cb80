"""Commands beyond the class: known sizes, what stays undecided, and agreement with Maude."""

import re
from itertools import cycle, islice

import pytest

from tests.maude import beyond
from tests.maude.agreeing import HEADING, assert_agreement
from tests.maude.beyond import KNOWN, MODULES
from tests.maude.commands import checked, run, solved, summary, unifiers
from tests.maude.real import transcripts
from tests.support import count

SHARDS = count(1, 2)


def module(body):
    return (
        f"fmod M is sorts A B Top . subsorts A B < Top . op a : -> A . op b : -> B . {body} endfm\n"
    )


def test_the_file_of_known_sizes_is_read_whole():
    assert (len(MODULES), len(KNOWN)) == (9, 39)


@pytest.mark.parametrize("name", MODULES)
def test_known_sizes(name):
    own = [(command, wanted) for module_name, command, wanted in KNOWN if module_name == name]
    answers = solved(MODULES[name] + "\n".join(command for command, _ in own))
    found = [a.get("result") or len(a.get("variants", a.get("unifiers"))) for a in answers]
    assert found == [wanted for _, wanted in own]
    assert all(answer["complete"] for answer in answers)


def test_maudes_replies_to_those_pass_and_fail_once_they_lose_a_member():
    minimal = beyond.KNOWN_FILE.read_text()
    for verb, sifting in ("variant unify", "filtered"), ("unify", "irredundant"):
        minimal = re.sub(rf"(?m)^{verb}", f"{sifting} {verb}", minimal)
    minimal = minimal.replace("\nget variants", "\nget irredundant variants")
    texts = beyond.KNOWN_FILE.read_text(), minimal
    for text, transcript in zip(texts, transcripts(texts), strict=True):
        assert [verdict["status"] for verdict in checked(text, transcript)] == ["pass"] * 39
    last = r"\n\n(?:Unifier|Variant|Matcher) (?!1\n)\d+\n(?:.+\n)*?.+(?=\n(?:\nNo more|=|$))"
    spoiled, lost = re.subn(last, "", transcript + "*** end\n")
    verdicts = [summary(verdict) for verdict in checked(minimal, spoiled) if "sound" in verdict]
    assert verdicts.count(("fail", True, False)) == lost >= 20


def test_an_answer_says_what_it_rests_on():
    text = MODULES["COMMUTATIVE"] + "unify key(X, Y) =? key(a, b) .\nunify key(a, X) =? key(b, b) ."
    basis = "complete (by narrowing, without a proof), minimal, confirmed by rewriting"
    assert run("solve", text).stdout.count(basis) == 2
    for answer in solved(text):
        assert (answer["algorithm"], answer["proved"]) == ("narrowing", False)
        assert answer["confirmed_by"] == "rewriting"
    printed = run("solve", text).stdout
    assert run("check", text, printed).stdout.count("found by narrowing, without a proof") == 2


def test_a_command_that_stays_in_the_class_keeps_its_proof():
    text = MODULES["COMMUTATIVE"] + "variant unify sdec(X, a) =? b ."
    (verdict,) = checked(text, run("solve", text).stdout, "--certify")
    assert (verdict["status"], verdict["certified"]) == ("pass", True)


@pytest.mark.parametrize(
    ("options", "what"),
    [
        (["--proof", "proof.json"], "a proof"),
        (["--graph", "graph.dot"], "a graph"),
        (["--algorithm", "general"], "the algorithm `general`"),
    ],
)
def test_what_cannot_follow_refuses_by_name(options, what):
    text = MODULES["COMMUTATIVE"] + "unify key(X, Y) =? key(a, b) ."
    (answer,) = solved(text, *options)
    assert (
        f"{what} does not reach beyond the class of rules, but `key` is commut" in answer["limit"]
    )
    (verdict,) = checked(text, run("solve", text).stdout, "--certify")
    assert (verdict["status"], "a proof does not reach" in verdict["limit"]) == ("undecided", True)


def test_new_variables_get_each_maximal_sort():
    text = "fmod M is sorts L R A B . subsorts A B < L R . endfm unify X:L =? Y:R ."
    assert unifiers(text) == [{"X:L": f"#1:{sort}", "Y:R": f"#1:{sort}"} for sort in "AB"]


def test_a_binding_of_the_wrong_sort_is_unsound():
    text = module("op f : Top -> Top . op f : A -> A .") + "unify X:A =? f(Y:Top) ."
    reply = run("solve", text).stdout
    assert "#1:A" in reply
    (verdict,) = checked(text, reply.replace("#1:A", "#1:Top"))
    assert (verdict["status"], verdict["unsound"]["kind"]) == ("fail", "sort")


@pytest.mark.parametrize(
    ("attributes", "command", "size"),
    [
        ("left id: a", "unify f(X:Top, Y:Top) =? b", 1),
        ("right id: a", "unify f(X:Top, b) =? b", 0),
        ("id: a", "unify f(X:Top, Y:Top) =? b", 2),
        ("comm id: a", "match f(X:Top, Y:Top) <=? f(b, b)", 3),
        ("id: (g(a))", "unify f(g(X:Top), b) =? b", 1),
        ("comm idem", "match f(X:Top, Y:Top) <=? b", 1),
        ("assoc comm id: a", "get irredundant variants f(X:Top, Y:Top)", 1),
    ],
)
def test_each_form_of_identity(attributes, command, size):
    text = module(f"op g : Top -> Top . op f : Top Top -> Top [{attributes}] .") + f"{command} .\n"
    assert len(HEADING.findall(assert_agreement(text, *transcripts([text])))) == size


def test_a_sum_of_many_variables_with_a_unit_needs_no_variants():
    left, right = "b ; X ; Y ; Z ; Z ; Z", "A:Msg ; B:Msg ; C:Msg ; Z ; W ; Z"
    text = MODULES["IDENTITY"] + f"irredundant unify {left} =? {right} .\n"
    assert len(HEADING.findall(assert_agreement(text, *transcripts([text])))) == 4


def test_an_iterated_operator_is_written_out():
    body = "op s_ : Top -> A [iter] . op u : Top Top -> Top [assoc comm id: (s a)] ."
    text = module(body) + "unify s_^2(u(X:Top, s Y:A)) =? s_^4(s_^2(b)) .\n"
    assert len(HEADING.findall(assert_agreement(text, *transcripts([text])))) == 2


def test_an_equation_applies_modulo_an_identity_to_a_term_without_its_head():
    body = "op e : -> Top . op u : Top Top -> Top [assoc comm id: e] . op h : Top -> Top ."
    text = module(f"{body} eq u(a, X:Top) = u(b, X:Top) .").replace("a : -> A", "a : -> Top")
    text += "reduce h(a) ."
    assert solved(text)[0]["result"] == "h(b)"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("op f : Top -> A . eq f(f(X:B)) = X:B [variant] .", "not sort-decreasing"),
        ("op f : Top -> Top . eq f(X:A) = b [variant] . eq f(a) = a [variant] .", "not confluent"),
        ("op f : Top -> Top . eq f(X:A) = f(a) [variant] .", "do not terminate"),
        ("ops f g : Top -> Top . eq f(g(X:Top)) = g(f(X:Top)) [variant] .", "keep growing"),
        (
            "op f : Top -> Top . op u : Top Top -> Top [assoc comm] . "
            "eq f(X:Top) = u(X:Top, b) [variant] . eq u(a, b) = a [variant] .",
            "not coherent",
        ),
    ],
)
def test_equations_that_fail_a_test_leave_a_command_undecided(body, cause):
    (answer,) = solved(module(body) + "get variants f(Y:Top) .")
    assert (answer["complete"], cause in answer["limit"]) == (False, True), answer


def test_built_in_laws_are_not_applied_outside_their_sort():
    body = """op 0 : -> A . op _+_ : A A -> A [assoc comm] . op k : Top Top -> Top [comm] .
      eq X:A + 0 = X:A [variant] . eq X:A + X:A = 0 [variant] .
      eq X:A + X:A + Y:A = Y:A [variant] ."""
    text = module(body) + "reduce k(b + b, a + a) .\n"
    assert solved(text)[0]["result"] in ("k(0, b + b)", "k(b + b, 0)")
    assert_agreement(text, *transcripts([text]))


@pytest.mark.parametrize(("result", "member"), [("[Top]", "b"), ("Top", "g(b)")])
def test_a_sum_without_a_sort_needs_extensions_on_the_kind(result, member):
    """Maude finds no step there, since Y takes only members that have a sort."""
    body = f"""op 0 : -> Top . op _+_ : Top Top -> {result} [assoc comm] . op g : A -> A .
      vars X Y : Top . eq X + 0 = X [variant] . eq X + X = 0 [variant] .
      eq X + X + Y = Y [variant] ."""
    asked = f"get variants U:Top + a + {member} .\n"
    (answer,) = solved(module(body) + asked)
    assert (answer["complete"], "not coherent" in answer["limit"]) == (False, True)
    text = module(body.replace("Y : Top", "Y : [Top]")) + asked
    assert len(HEADING.findall(assert_agreement(text, *transcripts([text])))) > 3


def test_a_variable_of_a_kind_that_has_no_term_without_a_sort_is_undecided():
    text = "fmod M is sort S . op g : S -> S . {} endfm\nmatch X:S <=? g(Y:[S]) .\n"
    total, partial = text.format(""), text.format("op h : S ~> S .")
    replies = transcripts([total, partial])
    assert [len(HEADING.findall(reply)) for reply in replies] == [1, 0]
    (verdict,) = checked(total, replies[0])
    assert (verdict["status"], "`g` is total" in verdict["limit"]) == ("undecided", True)
    assert_agreement(partial, replies[1])


def _narrows_in_a_sum_without_a_sort(text):
    """TYPED-KEYS has no extensions on the kind, and some generated terms have only that."""
    return "TYPED-KEYS" in text and "not coherent" in solved(text)[0].get("limit", "")


def _agreeing(files, number, shard):
    """Our answers to that many distinct files which Maude answers, and how many it did not."""
    answers, slow, plain, files = [], 0, 0, islice(files, shard, None, SHARDS)
    undecided = 0
    while (missing := number // SHARDS - len(answers)) > 0:
        texts = list(islice(files, min(missing + 10, 200)))
        for text, reply in zip(texts, transcripts(texts, count(0.3, 1)), strict=True):
            if _narrows_in_a_sum_without_a_sort(text):
                undecided += 1
                continue
            slow += reply is None
            is_plain = reply is not None and len(HEADING.findall(reply)) < 2
            plain += is_plain
            # Most replies have at most one member. Only every third of those is taken.
            if (
                reply is not None
                and not (is_plain and plain % 3)
                and len(answers) < number // SHARDS
            ):
                answers.append(assert_agreement(text, reply))
        assert slow < number
    narrowed = sum("by rewriting" in answer for answer in answers)
    several = sum(len(HEADING.findall(answer)) > 1 for answer in answers)
    print(f"{len(answers):,} distinct, {narrowed:,} beyond the class, {several:,} with several "
          f"answers; Maude was too slow for {slow} others; {undecided} undecided")  # fmt: skip
    assert undecided <= 1 + number // 100
    assert narrowed > len(answers) // 3
    assert several > len(answers) // 8


@pytest.mark.scaled
@pytest.mark.parametrize("shard", range(SHARDS))
def test_maude_agrees_on_generated_commands_in_the_known_modules(shard):
    _agreeing(beyond.files(cycle(MODULES.values()), 0, count(3, 20)), count(60, 3000), shard)


@pytest.mark.scaled
@pytest.mark.parametrize("shard", range(SHARDS))
def test_maude_agrees_on_generated_signatures_with_subsorts(shard):
    _agreeing(beyond.files(beyond.signatures(0), 1, 4), count(50, 2000), shard)
