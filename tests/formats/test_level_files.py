import hashlib
import os
from pathlib import Path

import numpy as np
import pytest

from satenum import Dags, Graphs, InputError, Posets
from satenum.families.write import write_batches
from satenum.formats.codes import Codes
from satenum.formats.level_reading import read_blocks, read_level


def write_codes(path, batches):
    write_batches(Codes(Posets(3)._problem), str(path), batches)


STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture
def level(command, tmp_path):
    def write(line):
        path = tmp_path / "level.codes"
        assert command(f"list {line} --format codes -o", path) == (0, "", "")
        return path

    return write


def contents(path):
    return [
        (int("0" + "".join(map(str, code)), 2), order)
        for bits, orders in read_blocks(str(path))
        for code, order in zip(bits, orders, strict=True)
    ]


def listed(family):
    return [(solution.code, solution.aut_order) for solution in family]


@pytest.mark.parametrize(
    ("line", "family"),
    [
        ("posets --n 7", Posets(7)),
        ("dags --n 1", Dags(1)),
        ("dags --n 3 --height 5", Dags(3, height=5)),
        ("graphs --n 5 --connected", Graphs(5, connected=True)),
        ("posets --n 22 --height 0", Posets(22, height=0)),
    ],
)
def test_a_file_holds_the_maxicodes_and_their_orders(command, tmp_path, line, family):
    assert command(f"list {line} --format codes -o", tmp_path / "f")[0] == 0
    assert contents(tmp_path / "f") == listed(family)


def test_a_file_of_version_1_still_opens(command):
    """Written by the first release. It must never be written anew."""
    path = STORED / "posets-5.v1.codes"
    assert contents(path) == listed(Posets(5))
    assert command("count posets --extend", path) == (0, "318\n", "")


@pytest.mark.parametrize(("name", "family", "top"), [("posets", Posets, 8), ("dags", Dags, 6)])
def test_each_level_grows_from_the_one_before(level, command, name, family, top):
    path = level(f"{name} --n 0")
    for n in range(top):
        parents, path = path, path.with_name(f"after-{n}.codes")
        assert command(f"list {name} --format codes -o", path, "--extend", parents)[0] == 0
    assert read_level(str(path)).n == top
    assert contents(path) == listed(family(top))
    assert path.stat().st_size < 3 * family(top).count()


@pytest.mark.parametrize("verb", ["count", "stats", "list"])
@pytest.mark.parametrize("filters", ["", "--rigid --connected", "--height 1"])
def test_extending_gives_what_the_search_gives(level, command, verb, filters):
    line = f"{verb} posets --n 7 {filters}"
    assert command(line, "--extend", level("posets --n 6")) == command(line)


def test_extending_reads_the_parents_from_the_file(tmp_path, command):
    write_codes(tmp_path / "chain", [next(Posets(3).batches())[:1]])
    assert command("count posets --extend", tmp_path / "chain")[1] == "4\n"


@pytest.mark.parametrize(
    ("written", "line", "cause"),
    [
        ("dags --n 4", "posets", "holds Dags, not Posets"),
        ("posets --n 4", "posets --n 6", "extends to 5, not 6"),
        ("posets --n 4 --connected", "posets", "written with a filter"),
        ("posets --n 4 --height 0", "posets", "written with a filter"),
        ("posets --n 4", "posets --labelled", "cannot be labelled"),
        ("posets --n 4", "posets --engine sat", "'sat' cannot extend"),
        ("graphs --n 4", "graphs", "only posets and DAGs"),
        ("posets --n 4", "triangulations --points grid:2x2", "only posets and DAGs"),
    ],
)
def test_a_file_of_another_problem_is_refused(level, command, written, line, cause):
    status, out, err = command(f"list {line} --extend", level(written))
    assert (status, out) == (2, "")
    assert cause in err


def test_every_cut_and_every_changed_byte_is_refused(level):
    path = level("posets --n 4")
    whole = path.read_bytes()
    cut = [whole[:size] for size in range(len(whole))]
    changed = [whole[:i] + bytes([byte ^ 1]) + whole[i + 1 :] for i, byte in enumerate(whole)]
    for data in [*cut, *changed, whole + b"\n", whole * 2]:
        path.write_bytes(data)
        with pytest.raises(InputError):
            next(read_blocks(str(path)))


def test_damage_under_a_right_checksum_is_refused_too(level, command):
    path = level("posets --n 3")
    body, statuses = path.read_bytes()[:-32], set()
    for i in range(0, len(body), 3):
        data = body[:i] + bytes([body[i] ^ 4]) + body[i + 1 :]
        path.write_bytes(data + hashlib.sha256(data).digest())
        status, out, _ = command("count posets --n 4 --extend", path)
        assert (status, out) in [(2, ""), (0, "16\n")]
        statuses.add(status)
    assert 2 in statuses


def test_a_later_version_and_a_false_maxicode_are_named(tmp_path, command):
    path = tmp_path / "f"
    path.write_bytes(b"satenum codes 2\n")
    assert "of version 2" in command("count posets --extend", path)[2]
    write_codes(path, [np.eye(9, dtype=np.uint8)[1:2]])
    assert "no maxicode" in command("count posets --extend", path)[2]


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("posets --n 13 --format codes --time-limit 0.2", 3),
        ("posets --n 13 --time-limit 0.2", 3),
        ("posets --n 4 --format codes --limit 3", 2),
        ("posets --n 4 --format codes --labelled", 2),
        ("triangulations --points grid:2x2 --format codes", 2),
    ],
)
def test_a_run_that_fails_leaves_the_old_file(tmp_path, command, line, status, ticking_clock):
    (tmp_path / "out").write_text("old")
    assert command(f"list {line} -o", tmp_path / "out")[0] == status
    assert os.listdir(tmp_path) == ["out"]
    assert (tmp_path / "out").read_text() == "old"


def test_output_goes_through_a_link_and_keeps_permissions(tmp_path, command):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    assert command("list posets --n 2 -o", tmp_path / "link")[0] == 0
    assert (tmp_path / "real").read_text() == "01 00\n00 00\n"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
    for target in tmp_path, tmp_path / "missing" / "f", "":
        assert command("list posets --n 2 -o", target)[0] == 2


@pytest.mark.parametrize("verb", ["count", "stats", "list"])
def test_an_extension_takes_workers_parts_and_a_checkpoint(
    verb, level, command, tmp_path, ticking_clock
):
    parents, line = level("posets --n 8"), f"{verb} posets --n 9 --height 2"
    expected, grown = command(line), f"{line} --extend {parents}"
    assert command(grown, "--jobs", 3) == expected
    parts = [command(grown, "--part", f"{i}/3")[1] for i in range(3)]
    if verb != "stats":
        joined = f"{sum(map(int, parts))}\n" if verb == "count" else "".join(parts)
        assert joined == expected[1]
    if verb == "list":
        grown += f" -o {tmp_path}/out"
    resumed, limit = f"{grown} --checkpoint {tmp_path}/saved --time-limit", 0.005
    while (result := command(resumed, limit))[0] == 3:
        limit *= 1.3
    assert (result[0], result[1] or (tmp_path / "out").read_text()) == expected[:2]


def test_the_checkpoint_of_an_extension_knows_its_file(level, command, tmp_path):
    line = f"count posets --n 4 --checkpoint {tmp_path}/saved --extend"
    assert command(line, level("posets --n 3"))[1] == "16\n"
    write_codes(tmp_path / "other", [next(iter(Posets(3).batches()))])
    status, _, err = command(line, tmp_path / "other")
    assert (status, "another run" in err) == (2, True)
