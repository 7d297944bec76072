"""The help and the hints, as someone meets them who has not read the manual."""

from pathlib import Path

import pytest

from satenum.support.catalogue import FAMILIES

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_s_help_has_its_own_flags_first_and_an_example_that_runs(family, command, capsys):
    command("examples")
    Path("formula.cnf").write_text("p cnf 2 1\n1 2 0\n")
    with pytest.raises(SystemExit):
        command(f"count {family} --help")
    text = capsys.readouterr().out
    assert text.index(FAMILIES[family].split()[0] + " ") < text.index("--engine")
    example = text.splitlines()[-1].removeprefix("  satenum ")
    assert example.startswith(f"count {family} --")
    status, out, _ = command(example)
    assert (status, int(out) > 0) == (0, True)


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("count trees --n 5", "did you mean crossing-free-trees or spanning-trees?"),
        ("count graphs --n 5 --labeled", "did you mean --labelled?"),
        ("count block-designs --v 7 --k 3 --lambda 1", "did you mean --lam?"),
        ("count graphs -n 5", "did you mean --n?"),
        ("count graphs --n 5 --max_degree 3", "did you mean --max-degree?"),
        ("count graphs --n 3..6", "use `satenum table`"),
        ("count examples/ramsey.py --n 5", "`satenum examples`"),
    ],
)
def test_a_likely_slip_gets_a_hint(line, hint, command):
    status, out, err = command(line)
    assert (status, out, hint in err) == (2, "", True), err


def test_the_examples_are_copied_but_replace_nothing(command):
    status, out, _ = command("examples")
    shipped = {p.relative_to(EXAMPLES.parent).as_posix() for p in EXAMPLES.rglob("*.[pi][yn]")}
    assert (status, set(out.split())) == (0, shipped)
    assert command("count examples/latin_squares.py --n 5")[1] == "2\n"
    Path("examples/ramsey.py").write_text("mine")
    assert command("examples")[0] == 2
    assert Path("examples/ramsey.py").read_text() == "mine"


def test_a_drawing_has_the_names_of_the_points(command):
    Path("towns.csv").write_text("name,x,y\nAsh,0,0\nBirch,4,0\n$Elm$,2,1\n")
    assert command("draw triangulations --points towns.csv -o towns.svg")[0] == 0
    assert all(f">{name}<" in Path("towns.svg").read_text() for name in ("Ash", "Birch", "$Elm$"))
