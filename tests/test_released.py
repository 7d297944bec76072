"""What the first release offered and stored keeps working."""

import json
import shutil
from pathlib import Path

import pytest
from interface import interface
from stored_runs import RUNS
from tiers import slow

STORED = Path(__file__).parent / "stored"

# The answers of the first release, when it ran to the end.
ANSWERS = {
    "acyclic": 2567284,
    "acyclic-stats": (243668, 210381),
    "acyclic-part": 15497597,
    "closures": 3266437631,
    "mass": 6611065248783,
    "row-major": 274668,
    "row-major-preorders": 363083,
    "designs": 960,
    "incidence": 21399,
    "small-trees": 52151848,
    "large-trees": 262144,
    "plane-graphs": 49475586,
    "triangulations": 2801708,
    "auto-took-sat": 15973,
    "where": 11508,
    "where-check": 6178,
    "cpsat": 36,
}


def test_every_public_name_argument_and_flag_is_still_there():
    now = interface()
    for name, arguments in json.loads((STORED / "interface.v1.json").read_text()).items():
        assert name in now
        if name.startswith("satenum "):
            assert set(arguments) <= set(now[name]), name
        elif arguments is not None:
            positional = [a for a in arguments if ":" not in a and "**" not in a]
            assert now[name][: len(positional)] == positional, name
            assert set(arguments) <= set(now[name]), name
            assert all(new.endswith("?") for new in set(now[name]) - set(arguments)), name


@pytest.mark.parametrize(
    "name", [slow(name, when=name in ("cpsat", "large-trees"), id=name) for name in RUNS]
)
def test_a_half_finished_checkpoint_resumes(name, tmp_path):
    family, verb, options = RUNS[name]
    saved = shutil.copy(STORED / f"{name}.v1.checkpoint", tmp_path)
    result = getattr(family, verb)(checkpoint=saved, **options)
    assert (result if verb == "count" else (result.classes, result.rigid)) == ANSWERS[name]


def test_the_stub_has_the_public_names():
    import satenum

    stub = Path(satenum.__file__).with_suffix(".pyi").read_text()
    assert (
        sorted(line.split()[-1] for line in stub.splitlines() if " import " in line)
        == satenum.__all__
    )
