"""Theories in the syntax of Mace4, and its interpretations."""

import os
import random
import re
import warnings
from pathlib import Path

import pytest
from published import THEORIES
from tiers import slow

from satenum import InputError, Models

LAWS = Path(__file__).parents[2] / "examples" / "laws"
ROUNDS = int(os.environ.get("SATENUM_FUZZ_ROUNDS", 1000))
GROUPS = (LAWS / "groups.in").read_text()


def assuming(formulas, before=""):
    return f"{before}\nformulas(assumptions).\n{formulas}\nend_of_list.\n"


@pytest.mark.parametrize(
    ("name", "n"),
    [
        slow(name, n, when=count > 32_000 or n == 24 or (name, n) == ("quandles", 9))
        for name, counts in THEORIES.items()
        for n, count in counts.items()
    ],
)
def test_published_counts(name, n):
    assert Models(LAWS / f"{name}.in", n).count() == THEORIES[name][n]


@pytest.mark.parametrize("name", THEORIES)
def test_the_engines_agree(name):
    assert Models(LAWS / f"{name}.in", 4).compare().agree


@pytest.mark.parametrize(
    ("text", "n", "count"),
    [
        (GROUPS + "formulas(goals). x * y = y * x. end_of_list.", 8, 2),
        (GROUPS + "formulas(goals). x * y = y * x. x * x = e. end_of_list.", 8, 2),
        (GROUPS + "assign(domain_size, 6).", None, 2),
        ("clauses(sos). -R(x,x). -R(x,y) | R(y,x). end_of_list.", 5, 34),
        (assuming("x <= x. x <= y & y <= x -> x = y. x <= y & y <= z -> x <= z."), 5, 63),
        (assuming("f(f(X)) = X.", "set(prolog_style_variables)."), 5, 3),
        (assuming("f(f(a)) = a. f(a) != a."), 3, 3),
        (assuming("x * y * z = (x * y) * z.", "op(500, infix_right, *)."), 3, 24),
        (assuming("x * y * z = x * (y * z).", "op(500, infix_left, [*, +])."), 3, 24),
        (assuming("all a exists b f(b) = a # label(onto). % f(x) = x."), 5, 7),
        (assuming("_a * X = X.", "set(prolog_style_variables)."), 3, 378),
        (assuming("_a * x = x."), 3, 378),
        (assuming("x @< y -> -(y @< x)."), 3, 7),
        (assuming("x @<= y -> y @<= x. -(x @<= x)."), 4, 11),
        (assuming("x @> y -> -(y @> x). x @>= y <-> x @> y | x = y."), 3, 7),
        (assuming("x !== y -> y !== x. -(x !== x)."), 4, 11),
        (assuming("((x || y) || z) = (x || y || z)."), 3, 24),
        (assuming("((x && y) && z) = (x && y && z)."), 3, 24),
        (assuming("f(7) = 1."), 4, 0),
        (assuming("P(x) <-> -Q(x)."), 4, 5),
        (assuming("P(a). $F."), 4, 0),
    ],
)
def test_what_a_file_says(text, n, count):
    assert Models(text, n).count() == count


@pytest.mark.parametrize(
    ("formulas", "n", "count"),
    [("(x*y)*z = x*(y*z). 0*1 != 1*0.", 3, 26), ("f(0) = 1. f(f(x)) = x.", 4, 2)],
)
def test_numerals_that_isofilter_would_move_get_a_note(formulas, n, count):
    with pytest.warns(UserWarning, match="isofilter"):
        assert Models(assuming(formulas), n).count() == count
    assert Models(assuming(formulas), n, labelled=True).count() >= count


def test_a_numeral_that_the_tables_determine_gets_none():
    assert Models(assuming("(x*y)*z = x*(y*z). 0*x = x. x*0 = x."), 4).count() == 35


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ("set(arithmatic).", "arithmetic"),
        ("set(prolog_style_variable).", "prolog_style_variables"),
        ("assign(domain_sise, 3).", "domain_size"),
        ("list(distinkt). [a,b]. end_of_list.", "distinct"),
        ("formulas(goal). x = y. end_of_list.", "goals"),
        ("if(Mace). set(arithmetic). end_if.", "mace4"),
    ],
)
def test_a_misspelt_name_is_refused(slip, meant):
    with pytest.raises(InputError, match=f"did you mean {meant}"):
        Models(GROUPS + slip, 2)


@pytest.mark.parametrize(
    "law", ["f(x) = --(x).", "f(x) = --x.", "f(x) = x -- 0.", "f(x) = --(x, 0)."]
)
def test_two_minus_signs(law):
    (only,) = Models(assuming(law, "set(integer_ring)."), 3, labelled=True)
    assert only.tables["f"].tolist() == [0, 1, 2]


def test_a_checkpoint_outlasts_the_deletion_of_a_setting(tmp_path):
    with pytest.warns(UserWarning, match="ignored"):
        assert Models(GROUPS + "set(verbose).\n", 4).count(checkpoint=tmp_path / "run") == 2
    assert Models(GROUPS, 4).count(checkpoint=tmp_path / "run") == 2
    with pytest.raises(InputError):
        Models(GROUPS + "set(order_domain).", 4).count(checkpoint=tmp_path / "run")


def test_other_settings_are_ignored_with_one_note():
    with pytest.warns(UserWarning, match="max_seconds, verbose") as notes:
        assert Models(GROUPS + "assign(max_seconds, 9). set(verbose).", 4).count() == 2
    assert len(notes) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (assuming("x * y = y *."), "line 3, column 12"),
        (assuming("x * y * z = x."), "line 3"),
        (assuming("x = x.", "set(arithmetic). set(integer_ring)."), "both say what"),
        (assuming("x + y.", "set(arithmetic)."), "built in"),
        (assuming("x + 99999999999 = y.", "set(arithmetic)."), "past the limit"),
        (assuming(" | ".join(f"x{i} < 1" for i in range(14)) + ".", "set(arithmetic)."), "atoms"),
        (assuming("f(x) = f(x, x)."), "arity 2 here"),
        (assuming("f(" * 5000 + "x" + ")" * 5000 + " = x."), "nest"),
        (assuming("f(x,x,x,x,x,x,x) = x."), "limit of 6"),
        (assuming(" | ".join(f"P(x{i})" for i in range(40)) + "."), "too many instances"),
        ("formulas(assumptions).\nx = x.", "no end_of_list"),
        ("x * x = x.\n", "starts no command"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        Models(text, 3).count()


def test_the_command_writes_interpretations(command):
    status, out, _ = command("list models --n 2 --format mace4 --laws", LAWS / "groups.in")
    tables = "function(*(_,_), [0,1,1,0]), function(e, [0]), function('(_), [0,1])"
    assert (status, out) == (0, f"interpretation(2, [], [{tables}]).\n")


def test_a_certificate_holds_the_text_of_its_laws(command, tmp_path):
    assert command("prove models --n 4 --laws", LAWS / "groups.in", "-o", tmp_path / "p")[0] == 0
    assert "exactly 2 objects" in command("verify", tmp_path / "p")[1]


def test_damaged_files_give_a_count_or_an_input_error():
    rng, outcomes = random.Random(0), set()
    samples = [path.read_text() for path in sorted(LAWS.iterdir())]
    samples.append(
        assuming("-P([a,b]) <- all x x @ 1 = x.", 'op(400, infix, "@"). if(Mace4). end_if.')
    )
    samples.append(assuming("f(x + 1) mod 2 < abs(-x) | P(x / f(0)).", "set(arithmetic)."))
    pieces = [*"()[],.:=-|&'%#\"01² \n", "", "all ", "exists x ", "->", "$T", "end_of_list.", "op("]
    for _ in range(ROUNDS):
        tokens = re.findall(r"\w+|\W", re.sub("%.*", "", rng.choice(samples)))
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(tokens) + 1)
            tokens[start : start + rng.choice([0, 1, 1, 5])] = [rng.choice(pieces + tokens)]
        try:
            with warnings.catch_warnings(action="ignore"):
                outcomes.add(Models("".join(tokens) + "\n", 2).count("dfs") >= 0)
        except InputError:
            outcomes.add(False)
    assert outcomes == {False, True}
