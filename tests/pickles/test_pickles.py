"""Pickles of earlier releases load whole, and new ones hold no private name."""

import copy
import pickle
import typing

import pytest

import xorunify
from tests.pickles import homes, samples, widened
from tests.pickles.stored import (
    FOLDER,
    HOMES,
    RELEASES,
    REMARKS,
    STORED,
    load_public,
    private_words,
)
from xorunify import (
    App,
    InputError,
    Problem,
    Solution,
    Theory,
    Var,
    VariantVerdict,
    Verdict,
    check,
    check_variants,
    equal,
    parse_problem,
    unify,
    verify_proof,
)
from xorunify.text.native.scope import NamingError
from xorunify_normalize.theory.theory import as_whole

# Release 1.2 had gaps for this model's pairing. A stored value keeps them, and is tested apart.
WITHOUT_PAIRING = "model theory", "narrow in a model problem", "narrow in a model solution"


@pytest.fixture(scope="module")
def today():
    return samples.samples()


def public_class(error):
    names = [*xorunify.__all__, "ConformanceError"]
    return next(kind for kind in type(error).__mro__ if kind.__name__ in names)


def assert_same(loaded, built):
    """In all that is promised: the wording of messages and the choice of unifiers may change."""
    if isinstance(built, list):
        for pair in zip(loaded, built, strict=True):
            assert_same(*pair)
    elif isinstance(built, Exception):
        assert public_class(loaded) is public_class(built)
        assert str(loaded)
        assert vars(loaded).keys() == vars(built).keys()
        for name in vars(built).keys() & {"line", "column", "rule"}:
            assert getattr(loaded, name) == getattr(built, name)
        if hasattr(built, "verdict"):
            assert_same(loaded.verdict, check(loaded.problem, []))
    elif isinstance(built, Solution):
        assert_same_solution(loaded, built)
    elif isinstance(built, Verdict):
        assert_same(loaded.problem, built.problem)
        for name in "status", "sound", "complete", "minimal", "unsound", "redundant", "certified":
            assert getattr(loaded, name) == getattr(built, name)
        assert (loaded.missed is None) == (built.missed is None)
        assert loaded.missed is None or check(loaded.problem, [loaded.missed]).sound
        assert str(loaded).endswith(built.status)
    elif isinstance(built, VariantVerdict):
        assert_same(loaded.problem, built.problem)
        for name in "status", "sound", "complete", "minimal", "unsound", "redundant":
            assert getattr(loaded, name) == getattr(built, name)
        assert (loaded.missed is None) == (built.missed is None)
        term = loaded.problem.equations[0][0]
        assert loaded.missed is None or check_variants(term, [loaded.missed]).sound
        assert str(loaded).endswith(built.status)
    elif hasattr(built, "func"):
        assert (loaded.func, loaded.keywords) == (built.func, built.keywords)
    else:
        assert (type(loaded), loaded, hash(loaded)) == (type(built), built, hash(built))
        assert str(loaded) == str(built)
        assert getattr(loaded, "warnings", ()) == getattr(built, "warnings", ())


def assert_same_solution(loaded, built):
    assert_same(loaded.problem, built.problem)
    assert (type(loaded), len(loaded), loaded.complete) == (Solution, len(built), built.complete)
    assert loaded.warnings == built.warnings
    verdict = check(loaded.problem, str(loaded))
    assert (verdict.sound, verdict.complete) == (True, built.complete)
    assert (loaded.proof is None) == (built.proof is None)
    assert loaded.proof is None or verify_proof(loaded.proof) == [loaded]


@pytest.mark.parametrize("release", RELEASES)
def test_stored_pickles_load_whole(release, today):
    assert len(STORED[release]) == RELEASES[release]
    for name, data in STORED[release].items():
        if release == "e0d2dd8" and name in WITHOUT_PAIRING:
            continue
        # Release 1.2 stored the theory of a problem just as it stored that of `parse_theory`.
        built = as_whole(today[name]) if name == "narrowed theory" else today[name]
        assert_same(loaded := pickle.loads(data), built)
        assert_same(pickle.loads(pickle.dumps(loaded)), built)


@pytest.mark.parametrize("release", ["75410df", "public-names", "e0d2dd8"])
def test_stored_values_keep_their_lets_spellings_and_rules(release):
    ours, theirs, theory = (
        pickle.loads(STORED[release][name])
        for name in ("declared problem", "tamarin problem", "theory")
    )
    assert check(ours, "{X -> {<g^N, na>}key}").ok
    assert check(theirs, "{x -> 'x 1' XOR h(~'n', c), ~x -> ~'n', y.1 -> 'g'^~'n'}").ok
    assert equal("open(box(verify(sign(m, k), m, pk(k))))", "true", theory=theory)


def from_1_2(name):
    return pickle.loads(STORED["e0d2dd8"][name])


def outcome(text, theory, syntax):
    try:
        solution = unify(parse_problem(text, theory=theory, syntax=syntax))
    except InputError as error:
        return str(error)
    return str(solution), solution.problem.theory.use, solution.warnings


# Between them, these depend on all that a theory of 1.2 held and did not show in `==`.
QUESTIONS = [
    ("X^a =? g", "xorunify"),
    ("X^a =? X^b", "xorunify"),
    ("mult(X, one) =? mult(a, Y)", "xorunify"),
    ("<g^X, mult(Y, one)> =? <g, a>", "xorunify"),
    ("<'g'^x, one> = <'g', y>", "tamarin"),
    ("mac(~k, ok) = x", "tamarin"),
    ("merge(x, y) = z", "tamarin"),
    ("em(x, y) = z", "tamarin"),
]


@pytest.mark.parametrize("name", samples.theories_since_1_2())
def test_a_stored_theory_answers_as_one_that_is_built_today(name, today):
    for text, syntax in QUESTIONS[: -2 if name in WITHOUT_PAIRING else None]:
        assert outcome(text, from_1_2(name), syntax) == outcome(text, today[name], syntax)


@pytest.mark.parametrize("name", ["builtin", "joined", "namesake", "model", "narrowed"])
def test_a_stored_theory_from_tamarins_text_still_means_diffie_hellman(name):
    assert len(unify("X^a =? X^b", theory=from_1_2(f"{name} theory"))) == 1


def test_a_stored_model_with_a_pairing_has_the_laws_and_answers_that_it_had(today):
    theory, problem, solution = map(from_1_2, WITHOUT_PAIRING)
    built, asked, solved = map(today.get, WITHOUT_PAIRING)
    assert (theory.rules, (*theory.use, "bilinear-pairing")) == (built.rules, built.use)
    assert (problem, solution.problem, list(solution)) == (asked, asked, list(solved))
    assert verify_proof(solution.proof) == [solution]
    assert pickle.loads(pickle.dumps(theory)) == theory
    with pytest.raises(InputError, match="bilinear pairing is not supported"):
        unify("em(x, y) = z", theory=theory, syntax="tamarin")


def test_a_stored_model_keeps_its_macros_its_warning_and_its_gaps():
    model = from_1_2("model theory")
    solution = unify("mac(~k, ok) = x", theory=model, syntax="tamarin")
    assert "{x -> h(<~k, ok>)}" in str(solution)
    assert "loop" in solution.warnings[0]
    with pytest.raises(InputError, match="the equation for merge"):
        unify("merge(x, y) = z", theory=model, syntax="tamarin")
    with pytest.raises(InputError, match="bilinear pairing is not supported"):
        check(from_1_2("narrow in a model problem"), "{x -> em(ok, ok)}")


def test_a_stored_narrow_problem_still_takes_answers_that_need_products():
    answer = "{~a -> ~b, x -> one * y * inv(y), neutral -> one^1}"
    assert check(from_1_2("narrow with namesakes problem"), answer).sound


def test_a_stored_solution_keeps_the_warning_of_its_proof_file():
    assert "unknown" in from_1_2("remarked solution").warnings[0]


@pytest.mark.parametrize("release", HOMES)
def test_each_public_class_and_function_of_a_release_loads_as_that_of_today(release):
    loaded = {name: pickle.loads(data) for name, data in HOMES[release].items()}
    assert len(loaded) > 30
    assert loaded.items() <= homes.samples().items()


MOVED = pickle.loads((FOLDER / "moved-1.1.pickle").read_bytes())
MOVED["solution"] = pickle.loads((FOLDER / "incomplete-1.1.pickle").read_bytes())


@pytest.mark.parametrize(("name", "size"), [("solution", 1), ("namesakes", 1), ("none", 0)])
def test_a_solution_whose_problem_has_moved_claims_only_soundness(name, size):
    for loaded in MOVED[name], pickle.loads(pickle.dumps(MOVED[name])), copy.copy(MOVED[name]):
        assert (len(loaded), loaded.complete, loaded.proof) == (size, False, None)
        assert "there may be more" in str(loaded)
        assert "needs diffie-hellman" in loaded.warnings[0]
        verdict = check(loaded.problem, list(loaded))
        assert (verdict.sound, verdict.complete) == (True, False)


@pytest.mark.parametrize(
    ("name", "sound", "minimal", "status"),
    [
        ("pass", True, None, "undecided"),
        ("missed", True, None, "undecided"),
        ("redundant", True, False, "undecided"),
        ("unsound", False, None, "fail"),
    ],
)
def test_a_verdict_whose_problem_has_moved_keeps_what_still_holds(name, sound, minimal, status):
    for loaded in MOVED[name], pickle.loads(pickle.dumps(MOVED[name])), copy.copy(MOVED[name]):
        assert (loaded.sound, loaded.minimal, loaded.status) == (sound, minimal, status)
        assert (loaded.complete, loaded.missed, loaded.certified) == (None, None, False)
        assert "needs diffie-hellman" in str(loaded)


def test_witnesses_move_with_their_problem():
    assert MOVED["unsound"].unsound == check(widened.NAMESAKES, "{neutral -> one}").unsound
    assert list(MOVED["redundant"].redundant.matcher.values()) == [App("one_fun")]


def test_the_move_takes_no_other_claim_away():
    assert (MOVED["stays"].ok, MOVED["stays"].certified) == (True, True)
    solution = unify(MOVED["solution"].problem)
    assert copy.copy(solution).complete
    assert copy.copy(check(solution.problem, list(solution))).ok


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
def test_a_new_pickle_holds_only_public_names(protocol, today):
    values = {**today, "private error": NamingError("cause", "hint"), **homes.samples()}
    for name, value in values.items():
        data = pickle.dumps(value, protocol)
        assert isinstance(value, type(load_public(data)))
        assert private_words(data) == (REMARKS if name == "remarked solution" else set()), name


def test_the_errors_of_a_program_keep_their_class():
    assert type(pickle.loads(pickle.dumps(OwnError("why")))) is OwnError


class OwnError(InputError):
    pass


def test_a_warning_about_the_text_survives():
    problem = parse_problem("x = 0", syntax="tamarin")
    assert pickle.loads(pickle.dumps(unify(problem))).warnings == problem.warnings != ()


def test_copies(today):
    for name in "deep", "substitution", "theory", "tamarin problem", "solution", "unsound":
        assert copy.copy(today[name]) == copy.deepcopy(today[name]) == today[name]


def test_the_annotations_of_public_classes_can_still_be_resolved():
    assert typing.get_type_hints(Problem)["theory"] is Theory
    assert typing.get_type_hints(App)["args"] == tuple[Var | App, ...]
