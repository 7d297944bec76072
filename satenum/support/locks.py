"""A lock that keeps two runs from writing the same file."""

import errno
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

NO_LOCKS = errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP


class Taken(Exception):
    """Another run holds the lock."""


@contextmanager
def locked(path: str) -> Iterator[None]:
    """Hold a lock file of this name, which is removed afterwards. It ends with its process."""
    if sys.platform == "win32":  # There the system removes such a file when it is closed.
        try:
            descriptor = os.open(path, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            raise Taken from None
    else:
        descriptor = _locked_descriptor(path)
    try:
        yield
    finally:
        with suppress(OSError):
            os.remove(path)
        os.close(descriptor)


if sys.platform == "win32":

    def has_locks(folder: str) -> bool:
        return True

else:
    import fcntl

    def _locked_descriptor(path: str) -> int:
        while True:
            descriptor = os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                # The last holder may have removed the file between our opening and our locking.
                if os.path.samestat(os.fstat(descriptor), os.stat(path)):
                    return descriptor
            except FileNotFoundError:
                pass
            except OSError as error:
                if error.errno not in NO_LOCKS:
                    os.close(descriptor)
                    raise Taken from None
                warnings.warn(
                    f"the file system of {os.path.dirname(path)} has no locks, so nothing keeps "
                    "another run from replacing this output",
                    stacklevel=1,
                )
                return descriptor
            os.close(descriptor)

    def has_locks(folder: str) -> bool:
        """False if files in this folder cannot be locked at all, as on some clusters."""
        import tempfile

        try:
            with tempfile.TemporaryFile(dir=folder) as file:
                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in NO_LOCKS
        return True
