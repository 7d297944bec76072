"""Records: a count with what was counted, and how. docs/publishing.md has the format."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import satenum
from satenum.engines.pieces import Part
from satenum.runs.options import MAX_PARTS
from satenum.support.errors import InputError
from satenum.support.parameters import INTEGER, shown

FORMAT = 1
TYPES = {
    "family": str,
    "parameters": dict,
    "model": str,
    "engine": str,
    "version": str,
    "seconds": int | float,
}
SAME_IN_ALL_PARTS = {
    "family": "are of different families",
    "parameters": "have different parameters",
    "model": "are of different models",
    "version": "come from different versions of satenum",
    "cut": "were cut in different ways, as by different engines",
}

Record = dict[str, Any]


def new_record(
    subject: Mapping[str, Any],
    count: int | None,
    methods: Mapping[str, str],
    part: Part,
    seconds: float,
) -> Record:
    """`methods` has the name of each method that did some of the work, with its engine."""
    return {
        "count": count,
        **subject,
        "engine": "+".join(dict.fromkeys(methods.values())) or None,
        "methods": list(methods),
        "part": list(part),
        "version": satenum.__version__,
        "seconds": round(seconds, 3),
        "format": FORMAT,
    }


def merge(records: Iterable[Any]) -> Record:
    """The record of a whole run, from the records of all its parts, or the files that hold them.

    Its count is their sum. It raises `InputError` if a part is missing or repeated, is of another
    model or version, or was cut in another way.

    >>> merge(Posets(6).record(part=(i, 3)) for i in range(3))["count"]
    318
    """
    if isinstance(records, str | os.PathLike | Mapping) or not isinstance(records, Iterable):
        raise InputError(f"merge takes a list of records, not {shown(records)}")
    named = [each for place, given in enumerate(records, 1) for each in read(given, place)]
    if not named:
        raise InputError("there is no record to merge")
    first_name, first = named[0]
    names: dict[int, str] = {}
    files: dict[str, str] = {}
    for name, record in named:
        for key, words in SAME_IN_ALL_PARTS.items():
            if record.get(key) != first.get(key):
                values = " and ".join(json.dumps(each.get(key))[:80] for each in (first, record))
                raise InputError(f"{first_name} and {name} {words}: {values}")
        number, parts = record["part"]
        if parts != first["part"][1]:
            raise InputError(
                f"{first_name} is one of {first['part'][1]} parts, but {name} is one of {parts}"
            )
        if number in names:
            raise InputError(f"part {number}/{parts} is repeated, in {names[number]} and {name}")
        names[number] = name
        for path, digest in record.get("files", {}).items():
            if files.setdefault(path, digest) != digest:
                raise InputError(f"{path} was not the same for all parts; {name} differs")
    if missing := [str(number) for number in range(parts) if number not in names]:
        more = f" and {len(missing) - 50} more" if len(missing) > 50 else ""
        raise InputError(f"of {parts} parts, these are missing: {','.join(missing[:50])}{more}")
    every = [record for _, record in named]
    engines = (engine for record in every for engine in record["engine"].split("+"))
    kept = "family", "parameters", "automorphisms", "automorphism_order", "model", "version"
    return {
        "count": sum(record["count"] for record in every),
        **{key: first[key] for key in kept if key in first},
        "engine": "+".join(dict.fromkeys(engines)),
        "methods": list(dict.fromkeys(m for record in every for m in record.get("methods", ()))),
        "part": [0, 1],
        "seconds": round(sum(record["seconds"] for record in every), 3),
        "format": FORMAT,
        "files": files,
        "parts": parts,
        "command": first.get("command"),
    }


def read(given: Any, place: int = 1) -> Iterator[tuple[str, Record]]:
    """A record, or each one in a file, with a name for messages. Each has a count."""
    if not isinstance(given, str | os.PathLike):
        yield f"record {place}", _checked(given, f"record {place}")
        return
    path = os.fsdecode(given)
    values = _values_in(path)
    if not values:
        raise InputError(f"{path} is empty, as it is after a run that did not finish")
    for number, value in enumerate(values, 1):
        name = path if len(values) == 1 else f"record {number} of {path}"
        yield name, _checked(value, name)


def _values_in(path: str) -> list[Any]:
    """A file may have several, one after another."""
    decoder = json.JSONDecoder(parse_int=INTEGER.read)  # which takes any number of digits
    values, text = [], ""
    try:
        with open(path, "rb") as file:
            data = file.read()
        text = data.decode(json.detect_encoding(data))
        while text := text.lstrip():
            value, end = decoder.raw_decode(text)
            values.append(value)
            text = text[end:]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path} is cut short, or holds more than records: {shown(text[:40])} is no JSON"
        ) from None
    return values


def _checked(value: Any, name: str) -> Record:
    if not isinstance(value, Mapping) or "count" not in value:
        raise InputError(f"{name} is no record; `satenum count --json` writes one")
    if value.get("format", FORMAT) != FORMAT:
        raise InputError(f"{name} has format {shown(value['format'])}, and not {FORMAT}")
    if value["count"] is None or value.get("verdict") == "disagree":
        raise InputError(f"{name} has no count, since its run was unfinished or in dispute")
    part, files = value.get("part"), value.get("files", {})
    is_pair = isinstance(part, list | tuple) and [*map(type, part)] == [int, int]
    is_sound = {
        "count": type(value["count"]) is int and value["count"] >= 0,
        "part": is_pair and 0 <= value["part"][0] < value["part"][1] <= MAX_PARTS,
        "files": isinstance(files, dict),
        "methods": isinstance(methods := value.get("methods", []), list)
        and all(isinstance(method, str) for method in methods),
        **{key: isinstance(value.get(key), kind) for key, kind in TYPES.items()},
    }
    for key in (key for key, holds in is_sound.items() if not holds):
        raise InputError(f"{name} is damaged: its {key} is {shown(value.get(key))}")
    return dict(value)
