"""What proving and verifying share: the files of a certificate, and how its formula is made."""

import json
from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from satenum.formats.dimacs import dimacs_lines, tidied
from satenum.runs.saving.migrations import certificate_format
from satenum.support.arrays import Ints, ints
from satenum.support.errors import InputError
from satenum.support.reports import Report

VERSION = 2
"""Version 1 kept repeated literals in its clauses."""

MANIFEST = "certificate.json"
OBJECTS, CLAUSES, FORMULA, PROOF = FILES = (
    "objects.txt",
    "clauses.jsonl",
    "formula.cnf",
    "proof.drat",
)


@dataclass(frozen=True)
class Verdict(Report):
    """What `Family.verify` found. If it is true the family has `count` objects, and if not, `fault`
    says why.
    """

    count: int | None
    fault: str | None = None

    @property
    def verified(self) -> bool:
        """Whether the certificate holds."""
        return self.fault is None

    def __bool__(self) -> bool:
        return self.verified

    def as_dict(self) -> dict[str, Any]:
        """The verdict as a dictionary, as `--json` prints it."""
        return {"verified": self.verified} | asdict(self)

    def __str__(self) -> str:
        if self.fault:
            return f"rejected: {self.fault}"
        return (
            f"verified: exactly {self.count} objects"
            if self.count
            else "verified: no object exists"
        )


def formula_text(
    variables: int,
    encoding: list[Ints],
    lazy: list[list[int]],
    objects: list[str],
    version: int = VERSION,
) -> str:
    """The encoding, the lazy clauses, and a clause against each object."""
    blocked = [[-c if bit == "1" else c for c, bit in enumerate(text, 1)] for text in objects]
    by_length = (ints(list(same)) for _, same in groupby(lazy + blocked, len))
    blocks = [*encoding, *by_length]
    return "".join(dimacs_lines(variables, blocks if version == 1 else tidied(blocks)))


def read_manifest(folder: Path) -> dict[str, Any]:
    try:
        if not (folder / MANIFEST).is_file():
            raise InputError(f"{folder} is not a certificate: it has no {MANIFEST}")
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version = manifest["format"] = certificate_format(manifest)
    except OSError as error:
        raise InputError(f"cannot read {folder / MANIFEST}: {error.strerror}") from None
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"{folder / MANIFEST} is damaged") from None
    if version not in range(1, VERSION + 1):
        raise InputError(
            f"{folder} is a certificate of version {version!r:.20}, not 1 or {VERSION}"
        )
    return dict(manifest)
