"""What survey.py times in Python, and its plain baselines: `survey_calls.py CALL ARGUMENT ...`."""

import os
import sys

import satenum


def family_from(flags: list[str]):
    from satenum.cli.parser import parameters_from, parse, prescribed

    options = parse(["count", *flags])
    return prescribed(options.family_type(**parameters_from(options)), options)


def plain_loop(family) -> None:
    """The least that Python can do with each object: write the cells from our fastest list."""
    with open(os.devnull, "wb") as file:
        for batch in family.batches(jobs=1):
            for row in batch:
                file.write(row.tobytes() + b"\n")


def plain_gallery(family) -> None:
    from matplotlib.figure import Figure

    figure = Figure()
    for axes, row in zip(figure.subplots(3, 4).flat, next(family.batches(jobs=1)), strict=False):
        axes.plot(row)
        axes.set_axis_off()
    figure.savefig("gallery.png")


def there_and_back(family) -> None:
    family.rank(family.unrank(family.count(jobs=1) // 2, jobs=1), jobs=1)


ON_A_FAMILY = {
    "count": lambda family: family.count(jobs=1),
    "batches": lambda family: sum(map(len, family.batches(jobs=1))),
    "solutions": lambda family: sum(1 for _ in family.solutions(jobs=1)),
    "write": lambda family: family.write(os.devnull, jobs=1),
    "stats": lambda family: family.stats(jobs=1),
    "sample": lambda family: list(family.sample(1000, jobs=1)),
    "find": lambda family: family.find(jobs=1),
    "rank": there_and_back,
    "plain_loop": plain_loop,
    "plain_gallery": plain_gallery,
}


def read(kind: str, path: str):
    readers = {"design": "read_design", "semilattice": "read_table"}
    return getattr(satenum, readers.get(kind, "read_relation"))(path)


def networkx_hash(path: str) -> None:
    import networkx as nx

    nx.weisfeiler_lehman_graph_hash(nx.read_edgelist(path))


def json_and_set(path: str) -> None:
    """Duplicates by their text alone, with no regard to the labelling."""
    import json

    with open(path) as file:
        print(len({repr(json.loads(line)) for line in file}))


ON_FILES = {
    "inspect": lambda kind, path: read(kind, path).inspect(),
    "iso": lambda kind, one, other: read(kind, one).isomorphism(read(kind, other)),
    "dedupe": lambda kind, path: sum(1 for _ in satenum.dedupe(kind, path)),
    "networkx_hash": networkx_hash,
    "json_and_set": json_and_set,
    "numpy_loadtxt": lambda path: __import__("numpy").loadtxt(path),
}

if __name__ == "__main__":
    call, *rest = sys.argv[1:]
    try:
        ON_FILES[call](*rest) if call in ON_FILES else ON_A_FAMILY[call](family_from(rest))
    except satenum.InputError:
        sys.exit(2)
    except Exception:  # Python's own status for this is the one for "no".
        sys.excepthook(*sys.exc_info())
        sys.exit(4)
