"""Where output goes: standard output, or a file that appears only once it is whole."""

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, BinaryIO, cast

from satenum.support.errors import InputError

CHECKPOINT_ID = b"SATN"  # SQLite's application id, which it keeps at byte 68


class ClosedPipe(BrokenPipeError):
    """The reader of standard output, such as `head`, has all that it wants."""


def is_stream(path: str) -> bool:
    """Standard output, a device or a pipe, none of which can be replaced."""
    return path == "-" or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def pipe_errors() -> Iterator[None]:
    """For writes to standard output, and nothing else: a user's code can break pipes too."""
    try:
        yield
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL
        if is_invalid or isinstance(error, BrokenPipeError):
            raise ClosedPipe(errno.EPIPE, "standard output is closed") from None
        raise


class _StandardOutput:
    def write(self, data: bytes | memoryview) -> None:
        with pipe_errors():
            sys.stdout.buffer.write(data)

    def writelines(self, lines: Iterable[bytes]) -> None:
        """Many at a time, since Python may have been told to keep no buffer of its own."""
        waiting = bytearray()
        try:
            for line in lines:
                waiting += line
                if len(waiting) >= io.DEFAULT_BUFFER_SIZE:
                    full, waiting = waiting, bytearray()
                    self.write(memoryview(full))
        finally:
            self.write(memoryview(waiting))

    def flush(self) -> None:
        with pipe_errors():
            sys.stdout.buffer.flush()


@contextmanager
def output(path: str, lasting_draft: str | None = None) -> Iterator[BinaryIO]:
    """A draft with a name of the caller's is opened as it is, and outlasts an interruption."""
    if path == "-":
        yield cast(BinaryIO, _StandardOutput())
        return
    if is_stream(path):
        with _opened(path, "wb", path) as file:
            yield file
        return
    if path.endswith(os.sep):
        raise InputError(f"cannot write {path!r}: it does not name a file")
    target = os.path.realpath(path)
    with hidden_draft(path) as hidden:
        _refuse_a_checkpoint(path)
        draft = lasting_draft or hidden
        resumed = os.path.isfile(draft)
        try:
            with _opened(draft, "r+b" if resumed else "x+b", path) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
        except InputError:
            if not resumed:
                _remove(draft)
            raise
        _refuse_a_checkpoint(path)  # Another run may have made one in the meantime.
        with suppress(FileNotFoundError):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)


@contextmanager
def hidden_draft(path: str) -> Iterator[str]:
    """A free name beside an output, for a file or folder that is removed unless it is renamed.

    In the meantime no other run can have the same output.
    """
    import hashlib  # A count starts without these.

    from satenum.support.locks import Taken, locked

    folder, name = os.path.split(os.path.realpath(path))
    lock = os.path.join(
        folder, f".satenum-{hashlib.sha256(os.fsencode(name)).hexdigest()[:16]}.lock"
    )
    draft = os.path.join(folder, f".satenum-{os.urandom(6).hex()}.part")
    with ExitStack() as stack:
        try:
            stack.enter_context(locked(lock))
        except Taken:
            raise InputError(f"{path} is being written by another run") from None
        except OSError as error:
            raise _cannot_write(path, error) from None
        stack.enter_context(_removed_on_sigterm(draft, lock))
        stack.callback(_remove, draft)
        yield draft


@contextmanager
def _removed_on_sigterm(*paths: str) -> Iterator[None]:
    """SIGTERM ends Python without running any `finally`, unless the program has a handler."""
    import signal
    import threading

    def end(*_: object) -> None:
        for path in paths:
            _remove(path)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Rows that end in a line feed, in which a field with either kind of line break is quoted."""
    import csv  # A count starts without it.
    import io

    lines = []
    for row in rows:
        # The writer quotes only the characters of its own line ending, which by default are both.
        csv.writer(text := io.StringIO()).writerow(row)
        lines.append(text.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines)


def _refuse_a_checkpoint(path: str) -> None:
    with suppress(OSError), open(path, "rb") as file:
        start = file.read(72)
        if start.startswith(b"SQLite") and start[68:] == CHECKPOINT_ID:
            raise InputError(f"{path} is a checkpoint, and would be lost; write to another file")


def _remove(path: str) -> None:
    if os.path.isdir(path):
        import shutil

        shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        os.remove(path)


def _opened(path: str, mode: str, name: str) -> BinaryIO:
    try:
        return open(path, mode)  # type: ignore[return-value]
    except OSError as error:
        raise _cannot_write(name, error) from None


def _cannot_write(name: str, error: OSError) -> Exception:
    """A full disk stops a run, and anything else is a fault of the name."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return error
    return InputError(f"cannot write {name}: {error.strerror}")
