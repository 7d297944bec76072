"""Records, and adding up those of parts."""

import json
import pickle

import pytest

import satenum
from satenum import Dags, Family, Graphs, InputError, Posets, SpanningTrees, merge, tabulate

KEYS = {"count", "family", "parameters", "model", "engine", "part", "version", "seconds", "format"}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def parts(family, n, engine="auto"):
    return [family.record(engine, part=(i, n)) for i in range(n)]


def test_every_result_says_what_was_counted(command, tmp_path):
    record = json.loads(command("count posets --n 5 --json")[1])
    assert record.keys() >= KEYS
    assert record["parameters"]["n"] == 5
    assert (record["count"], record["engine"], record["part"]) == (63, "dfs", [0, 1])
    assert record["command"] == ["satenum", "count", "posets", "--n", "5", "--json"]
    command("prove posets --n 5 -o proof")
    others = [
        json.loads(command("compare posets --n 5 --json")[1]),
        json.loads(command("table posets --n 5 --json")[1])["entries"][0],
        json.loads((tmp_path / "proof" / "certificate.json").read_text()),
    ]
    for other in others:
        assert other.keys() >= KEYS | {"seed"}
        assert (other["count"], other["model"]) == (63, record["model"])
        assert (other["family"], other["version"]) == ("Posets", satenum.__version__)


def test_the_engine_is_the_one_that_did_the_work():
    assert Dags(6, labelled=True).record()["engine"] == "formula"
    assert Posets(4).record("cpsat")["engine"] == "cpsat"
    assert Graphs(9, max_degree=4).record()["methods"] == ["canonical augmentation"]
    assert Graphs(5).record("dfs", polarity="zeros")["methods"][0].endswith("zeros first")


def test_the_model_tells_families_apart():
    families = [
        *(Graphs(5), Graphs(5, labelled=True), Graphs(5).with_automorphisms("(0 1)")),
        *(Graphs(5).where(f) for f in (lambda x: x.sum() == 2, lambda x: x.sum() == 4)),
        *(SpanningTrees([("a", "b"), ("b", name)]) for name in "cd"),
    ]
    assert len({family.record()["model"] for family in families}) == len(families)
    assert families[3].record()["family"] == "Graphs.where(...)"


def test_a_formula_has_a_record_where_no_model_would_fit():
    class Subsets(Family):
        def encode(self, model):
            x = model.array(5000)
            for i in range(5000):
                model.at_most(i, x)

        def count_classes(self):
            return 5

    assert Subsets().record()["count"] == 5


def test_results_can_still_be_pickled():
    table = tabulate(Posets, n=[3])
    assert pickle.loads(pickle.dumps(table)).as_dict() == table.as_dict()


@pytest.mark.parametrize("engine", ["auto", "sat"])
@pytest.mark.parametrize(
    "family",
    [Posets(6), Graphs(6).where(lambda x: x.sum() > 4), Graphs(7).with_automorphism_of_order(3)],
    ids=["own search", "model", "sieve"],
)
def test_parts_add_up(family, engine):
    whole = merge(parts(family, 3, engine)[::-1])
    assert (whole["count"], whole["part"], whole["parts"]) == (family.count(), [0, 1], 3)
    assert merge([whole])["count"] == whole["count"]


def test_the_parts_of_a_comparison_add_up():
    reports = [Posets(5).compare(["dfs", "sat"], part=(i, 2)).as_dict() for i in range(2)]
    assert merge(reports)["count"] == 63
    with pytest.raises(InputError, match="cut in different ways"):
        merge([reports[0], Posets(5).record(part=(1, 2))])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: r[:2], "missing: 2$"),
        (lambda r: [*r, r[1]], "part 1/3 is repeated"),
        (lambda r: [*r[:2], Posets(7).record("sat", part=(2, 3))], "cut in different ways"),
        (lambda r: [*r[:2], Posets(7).record(part=(2, 4))], "is one of 4"),
        (lambda r: [*r[:2], Posets(6).record(part=(2, 3))], "different parameters"),
        (lambda r: [*r[:2], r[2] | {"version": "9"}], "different versions"),
        (lambda r: [*r[:2], r[2] | {"model": "0"}], "different models"),
        (lambda r: [*r[:2], r[2] | {"count": 1e21}], "its count is"),
        (lambda r: [*r[:2], r[2] | {"count": None}], "has no count"),
        (lambda r: [*r[:2], r[2] | {"part": [3, 3]}], "its part is"),
        (lambda r: [*r[:2], r[2] | {"format": 2}], "has format 2"),
        (lambda r: [each | {"files": {"a": str(each)}} for each in r], "a was not the same"),
        (lambda r: [*r[:2], 5], "is no record"),
        (lambda r: [], "no record to merge"),
        (lambda r: r[0], "takes a list"),
    ],
)
def test_parts_that_do_not_fit_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        merge(change(parts(Posets(7), 3)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_command_merges_files(command, tmp_path, encoding):
    texts = [command(f"count posets --n 7 --json --part {i}/3")[1] for i in range(3)]
    (tmp_path / "a").write_text(texts[0] + texts[1], encoding, newline="\r\n")
    (tmp_path / "b").write_text(json.dumps(json.loads(texts[2]), indent=2), encoding)
    assert command("merge a b") == (0, "2045\n", "")
    assert json.loads(command("merge b a --json")[1])["count"] == 2045


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "a is empty"), ("682\n", "a is no record"), ('{"count": 6', "a is cut short")],
)
def test_a_file_without_a_record_is_named(command, tmp_path, text, message):
    (tmp_path / "a").write_text(text)
    status, out, err = command("merge a")
    assert (status, out, message in err) == (2, "", True)


def test_a_count_keeps_all_its_digits(tmp_path):
    text = json.dumps(Posets(3).record()).replace('"count": 5', '"count": 1' + "0" * 5000)
    (tmp_path / "a").write_text(text)
    assert merge([tmp_path / "a"])["count"] == 10**5000


def test_a_stored_record_is_read():
    from stored_runs import STORED

    assert merge([STORED / "parts.v1.json"])["count"] == 2045
