"""The examples in the manual, in the help, and in examples/."""

import doctest
import inspect
import json
import re
import runpy
import shlex
from pathlib import Path

import pytest
import reference

import satenum
from satenum import InputError, Posets
from satenum.cli.options import VERBS
from satenum.runs.options import KEYWORDS, RunOptions

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    found = {
        page.name: re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S) for page in PAGES
    }
    return [pytest.param("".join(texts), id=name) for name, texts in found.items() if texts]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("text", blocks("pycon"))
def test_python_in_the_manual(text):
    session = doctest.DocTestParser().get_doctest(text, {"__name__": __name__}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    assert attempted
    assert not failed


@pytest.mark.parametrize("text", blocks("console"))
def test_commands_in_the_manual(command, text):
    """What `cat` shows is the file."""
    for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*?)(?=\$|\Z)", text, re.M):
        program, *words = shlex.split(line)
        if program == "cat":
            Path(*words).write_text(shown)
            continue
        *words, _, file = words if ">" in words else (*words, "", "")
        _, out, err = command("", *words)
        if file:
            Path(file).write_text(out)
            out = ""
        if "will take long" in err:  # A slow machine pauses for spot checks on the way.
            out, err = re.sub("spot check: .*\n", "", out), re.sub(".*will take long.*\n", "", err)
        without_times = re.sub(r" +[0-9]+\.[0-9]{3}$", "...", shown, flags=re.M)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(without_times, out + err, flags), (
            line + out + err
        )


@pytest.mark.parametrize(
    "line", sorted(set(re.findall(r"`satenum ([^`]*)`", (ROOT / "docs/papers.md").read_text())))
)
@pytest.mark.slow
def test_the_commands_for_the_papers(command, line):
    status, out, _ = command(line)
    assert (status, bool(out)) == (0, True)


def test_the_example_of_each_verb(command, capsys):
    Path("blocks.txt").write_text("a b\nb c\na c\n")
    Path("matrix.txt").write_text("110\n011\n101\n")
    for i in range(2):
        Path(f"part-{i}.json").write_text(command(f"count posets --n 5 --part {i}/2 --json")[1])
    for verb in [v for v in VERBS if v != "examples"]:
        with pytest.raises(SystemExit):
            command(f"{verb} --help")
        example = capsys.readouterr().out.splitlines()[-1].removeprefix("  satenum ")
        assert example.startswith(verb)
        assert command(example)[0] == 0


@pytest.mark.parametrize(
    ("script", "shown"), [("cross_check.py", "agree: the same"), ("solve.py", "proven: True")]
)
def test_scripts(script, shown, capsys):
    runpy.run_path(str(ROOT / "examples" / script), run_name="__main__")
    assert shown in capsys.readouterr().out


def test_the_reference_is_current():
    page = reference.PAGE.read_text(encoding="utf-8")
    assert page == reference.reference(), "run python tests/reference.py"


def test_the_stub_has_the_public_names():
    stub = Path(satenum.__file__).with_suffix(".pyi").read_text()
    names = sorted(line.split()[-1] for line in stub.splitlines() if " import " in line)
    assert names == satenum.__all__


def test_every_public_name_has_a_docstring():
    assert all(value in reference.LISTED for value in reference.EXPORTED)
    assert [value for value in reference.LISTED if not value.__doc__] == []
    classes = [value for value in reference.LISTED if isinstance(value, type)]
    assert [name for cls in classes for name, text in reference.members(cls) if not text] == []


@pytest.mark.parametrize("verb", ["count", "solutions", "find", "stats", "compare", "sample"])
def test_help_shows_the_options_that_a_verb_takes(verb):
    method = getattr(Posets(3), verb)
    assert KEYWORDS.keys() == RunOptions.__annotations__.keys()
    assert "RunOptions" not in str(inspect.signature(method))
    for name, value in {"jobs": 1, "part": (0, 1), "checkpoint": "saved"}.items():
        if name in inspect.signature(method).parameters:
            assert f"{name}: " in method.__doc__
            assert method(**{name: value})
        else:
            with pytest.raises(InputError, match=f"cannot take a {name}"):
                method(**{name: value})


def test_every_link_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
        return {"", *(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles)}

    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)


def test_examples_are_short():
    assert max(len(path.read_text().splitlines()) for path in ROOT.glob("examples/*.py")) <= 40


@pytest.mark.parametrize("n", [6, pytest.param(15, marks=pytest.mark.slow)])
def test_the_steps_to_publish_end_in_a_record_that_can_be_run_again(command, n):
    page = (ROOT / "docs/publishing.md").read_text().replace("--n 15", f"--n {n}")
    Path("square_free.py").write_text(re.search(r"\$ cat square_free.py\n(.*?)```", page, re.S)[1])
    for line, file in re.findall(r"^satenum (.*) > (.*)", page, re.M):
        Path(file).write_text(command(line)[1])
    result = json.loads(Path("result.json").read_text())
    assert (result["count"], result["unchecked"]) == ({6: 44, 15: 104980369}[n], [])
    assert result["verdict"] == ("agree" if n == 6 else "spot-checked")
    Path("count.checkpoint").unlink()
    Path("count.json").write_text(command("", *result["counted_by"][1:])[1])
    again = json.loads(command("", *result["command"][1:])[1])
    assert all(again[key] == result[key] for key in ("count", "model", "verdict", "seed"))
