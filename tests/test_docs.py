"""The examples, and the sessions shown in the manual."""

import doctest
import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PYTHON = [
    pytest.param(page, "\n".join(blocks), id=page.name)
    for page in PAGES
    if (blocks := re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
]
COMMANDS = [
    pytest.param(line, shown, id=line)
    for page in PAGES
    for line, shown in re.findall(r"^\$ satenum (.*)\n((?:[^$`].*\n|\n)*)", page.read_text(), re.M)
]


@pytest.mark.parametrize(("page", "text"), PYTHON)
def test_python_in_the_manual(page, text):
    session = doctest.DocTestParser().get_doctest(text, {"__name__": __name__}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    assert attempted
    assert not failed


@pytest.mark.parametrize(("line", "shown"), COMMANDS)
def test_commands_in_the_manual(command, line, shown):
    def without_times(text):
        return re.sub(r" +[0-9]+\.[0-9]{3}$", "", text, flags=re.M)

    _, out, err = command(line)
    assert without_times(out + err) == without_times(shown)


@pytest.mark.parametrize(
    ("script", "shown"), [("cross_check.py", "agree: the same"), ("solve.py", "proven: True")]
)
def test_scripts(script, shown, capsys):
    runpy.run_path(str(ROOT / "examples" / script), run_name="__main__")
    assert shown in capsys.readouterr().out


def test_examples_are_short():
    assert max(len(path.read_text().splitlines()) for path in ROOT.glob("examples/*.py")) <= 40
