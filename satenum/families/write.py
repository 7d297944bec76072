"""A family's list on its way to a file, which a checkpoint can resume."""

import hashlib
import os
import sys
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

from satenum.engines.pieces import batch_rows
from satenum.engines.problem import Problem
from satenum.engines.tree import LineWalker, native_search_of
from satenum.families.numbering import batches_from, check_listing, listing_job
from satenum.formats import WRITTEN, format_named, imported
from satenum.formats.writer import Writer
from satenum.runs.options import Options
from satenum.runs.run import Run
from satenum.support.arrays import Batch
from satenum.support.deadline import Deadline
from satenum.support.digest import file_digest
from satenum.support.errors import InputError, option
from satenum.support.output import is_stream, output
from satenum.support.parameters import path_text, shown, whole_number


class _File:
    """A list that is being written.

    It keeps the length and the digest of what the file holds. A checkpoint stores those as its
    mark, and so can tell on resuming that the file is unchanged.
    """

    def __init__(self, file: BinaryIO, writer: Writer, resumable: bool) -> None:
        self._file = file
        self._writer = writer
        self._resumable = resumable
        self._digest = hashlib.sha256()
        self._size = self.count = 0

    def add(self, batch: Batch, deadline: Deadline) -> None:
        rows = batch_rows(batch.shape[1])
        for first in range(0, len(batch), rows):
            self._write(self._writer.block(block := batch[first : first + rows], deadline))
            self.count += len(block)
        self._file.flush()

    def add_lines(self, batch: Batch, deadline: Deadline) -> None:
        """For a batch whose rows are lines of the format already, perhaps with zeros after them."""
        text = batch.ravel()
        self._write((text if batch[:, -1].all() else text[text != 0]).data)
        self.count += len(batch)
        self._file.flush()

    def finish(self) -> None:
        self._writer.finish(self._file, self.count, self._digest)
        self._file.flush()

    def mark(self) -> list[Any]:
        return [self.count, self._size, self._digest.hexdigest()]

    def sync(self) -> None:
        self._file.flush()
        os.fsync(self._file.fileno())

    def rewind(self, mark: Any) -> None:
        """A file that does not fit the mark is left as it is."""
        header = self._writer.header
        if mark:
            # Some formats change their header at the end, so that is not read but written again.
            self._file.seek(len(header))
            self._note(header)
            while self._size < mark[1] and (
                data := self._file.read(min(mark[1] - self._size, 1 << 20))
            ):
                self._note(data)
            self.count = mark[0]
            if self.mark() != mark:
                raise InputError(
                    f"{self._file.name}, which held the list so far, is missing or was changed; "
                    "delete the checkpoint to start again"
                )
            self._file.seek(0)
            self._file.write(header)
            self._file.seek(self._size)
        else:
            self._write(header)
        if self._resumable:
            self._file.truncate(self._size)

    def _write(self, data: bytes | memoryview) -> None:
        self._file.write(data)
        self._note(data)

    def _note(self, data: bytes | memoryview) -> None:
        self._size += len(data)
        if self._resumable or self._writer.binary:
            self._digest.update(data)


def writer_for(problem: Problem, path: str, format: str) -> Writer:
    if not isinstance(format, str) or format not in WRITTEN:
        raise InputError(f"unknown format {shown(format)}; use one of {', '.join(WRITTEN)}")
    kind: type[Writer] = imported(format_named(format).writer)
    if (kind.rewrites_header and is_stream(path)) or (
        kind.binary and path == "-" and sys.stdout.isatty()
    ):
        raise InputError(f"the format {format} is binary, so it must be written to a file")
    return kind(problem)


def write_batches(writer: Writer, path: str, batches: Iterable[Batch]) -> None:
    with output(path) as opened:
        file = _File(opened, writer, resumable=False)
        file.rewind(None)
        for batch in batches:
            file.add(batch, Deadline())
        file.finish()


def write(
    problem: Problem,
    target: Any,
    format: str,
    start: int,
    limit: int | None,
    options: Options,
) -> int:
    check_listing(problem, start, options)
    path, start = path_text(target), int(start)
    limit = None if limit is None else whole_number("the limit", limit, least=0)
    if format == "codes" and (limit is not None or start or options.part.parts > 1):
        raise InputError(
            "a level file holds a whole level, so it cannot have a limit, a start or a part"
        )
    if format == "codes":  # A level file is made of maxicodes.
        options = options._replace(canonical=True)
    writer, real = writer_for(problem, path, format), os.path.realpath(path)
    draft = None if options.checkpoint is None else real + ".part"
    if options.checkpoint and (is_stream(path) or limit is not None):
        raise InputError(
            f"a list with a checkpoint must be written to a file, and without {option('limit')}"
        )
    if options.checkpoint and os.path.realpath(options.checkpoint) in (real, draft):
        raise InputError("the checkpoint and the list need different files")
    written = {"format": format, "start": hex(start), "file": os.path.basename(real)}
    written |= {} if options.canonical else {"labelling": "any"}
    with Run(options, says_share=True) as run:
        job = listing_job(problem, run, **written)
        done = run.checkpoint and run.checkpoint.load("written")
        if done and file_digest(real) == done["sha256"] and not os.path.exists(str(draft)):
            return int(done["count"])
        if draft:
            _claim(draft, run.checkpoint)
        with output(path, draft) as opened:
            file = _File(opened, writer, resumable=bool(draft))
            if limit == 0:
                file.rewind(None)
            add, search = file.add, native_search_of(job.first)
            is_filtered = problem.layout.rigid or problem.selection.isomorph_filter()
            if search and not is_filtered and (lines := writer.line_format(search, run)):
                job = replace(job, own_walker=partial(LineWalker, job.problem, search, lines))
                add = file.add_lines
            with closing(batches_from(start, job, run, file)) as batches:
                while file.count != limit and (batch := next(batches, None)) is not None:
                    try:
                        add(batch[: None if limit is None else limit - file.count], run)
                    finally:
                        run.found = file.count
            file.finish()
            if draft:
                run.checkpoint.save("written", {"count": file.count, "sha256": file_digest(draft)})
    return file.count


def _claim(draft: str, checkpoint: Any) -> None:
    """Note in a new checkpoint that the draft is its own, before that file is made.

    A file of that name which is there already belongs to someone else, and must not be overwritten.
    """
    if not checkpoint.stages and checkpoint.load("draft") is None:
        if os.path.lexists(draft):
            raise InputError(
                f"the list would be kept in {draft} until it is whole, but that file exists and "
                "does not belong to this checkpoint; move it away, or write to another file"
            )
        checkpoint.save("draft", [])
