"""Where pieces are run: in threads, in processes, or on a Dask cluster."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, NamedTuple

from satenum.engines.pieces import Outcome, Quota, Runner, run_piece
from satenum.runs.options import Options
from satenum.support.deadline import Deadline, WorkerDied
from satenum.support.errors import InputError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

CONNECT_SECONDS = 10
WINDOWS_PROCESSES = 60  # Windows cannot wait for more at once.

# Roughly what it takes to send one piece out and to take its result in.
SERVING_SECONDS = {"threads": 5e-5, "processes": 5e-4, "dask": 4e-3}

_local = threading.local()


class Work(NamedTuple):
    """What the workers are to do. It can be pickled."""

    new_runner: Callable[[], Runner[Any]]
    slice_seconds: float  # the least time for which a piece is worth sending
    is_threaded: bool  # whether threads will do, in place of processes


def _in_worker(
    name: bytes, work: Work | bytes, piece: Any, quota: Quota, end: Deadline | None
) -> Outcome:
    _take_on(name, work)
    return run_piece(_local.runner, piece, quota, end or Deadline())


def _take_on(name: bytes, work: Work | bytes) -> None:
    """Each thread keeps the runner of its latest run."""
    if getattr(_local, "name", None) != name:
        import pickle

        work = pickle.loads(work) if isinstance(work, bytes) else work
        _local.runner, _local.name = work.new_runner(), name


def _prepare_process(lifeline: "Connection") -> None:
    """Ctrl-C is for the parent, which stops its workers. If it is killed, they follow it.

    Only the parent holds the other end of the lifeline, which every system closes when it dies.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A process that starts now inherits the mask, so Ctrl-C cannot catch it half started.

    Windows has no such mask.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Workers:
    """Close it to stop whatever is still running."""

    def __init__(self, work: Work, options: Options, deadline: Deadline) -> None:
        jobs, scheduler = options.jobs, options.scheduler
        self._name = os.urandom(16)
        self._work: Work | bytes = work
        self._deadline: Deadline | None = None
        self.size: Callable[[], int] = lambda: jobs
        self.slice_seconds = work.slice_seconds
        self.serving_seconds = SERVING_SECONDS["threads"]
        self._done: SimpleQueue[Future[Outcome]] = SimpleQueue()
        self._starting: list[Future[None]] = []
        self.are_threads = work.is_threaded and scheduler is None
        self._executor: Any
        self.close: Callable[[], None]
        if scheduler is not None:
            self._work = _pickled(work)
            self._join_cluster(scheduler)
        elif work.is_threaded:
            self._deadline = own = deadline.sooner()
            self._executor = threads = ThreadPoolExecutor(jobs, "satenum")

            def stop() -> None:
                own.expire()
                threads.shutdown(cancel_futures=True)

            self.close = stop
        else:
            self._work = _pickled(work)
            self._start_processes(jobs)

    @property
    def are_starting(self) -> bool:
        """Processes take a good part of a second for their imports."""
        return not all(future.done() for future in self._starting)

    def submit(self, piece: Any, quota: Quota) -> "Future[Outcome]":
        arguments = self._name, self._work, piece, quota, self._deadline
        try:
            with _ctrl_c_held_back():
                future: Future[Outcome] = self._executor.submit(_in_worker, *arguments)
        except BrokenExecutor:
            raise WorkerDied from None
        future.add_done_callback(self._done.put)
        return future

    def next_done(self) -> Future[Outcome] | None:
        """Each piece that has run, once. None if no more finishes within a moment."""
        try:
            future = self._done.get(timeout=0.05)
        except Empty:
            return None
        error = None if future.cancelled() else future.exception()
        lost = type(error).__module__.startswith(("distributed", "concurrent"))
        if future.cancelled() or lost or isinstance(error, BrokenExecutor):
            raise WorkerDied
        return future

    def _start_processes(self, jobs: int) -> None:
        from multiprocessing import Pipe

        from loky import ProcessPoolExecutor

        self.slice_seconds = max(self.slice_seconds, 0.05)
        self.serving_seconds = SERVING_SECONDS["processes"]
        lifeline, own_end = Pipe(duplex=False)
        self._executor = processes = ProcessPoolExecutor(
            min(jobs, WINDOWS_PROCESSES) if sys.platform == "win32" else jobs,
            initializer=_prepare_process,
            initargs=(lifeline,),
            # A worker gets our own path for imports, and until then must not use the current
            # folder.
            env={"OPENBLAS_NUM_THREADS": "1", "PYTHONSAFEPATH": "1"},
        )

        def stop() -> None:
            with lifeline, own_end:
                processes.shutdown(kill_workers=True)

        self.close = stop
        with _ctrl_c_held_back():
            self._starting = [processes.submit(_take_on, self._name, self._work)]

    def _join_cluster(self, scheduler: Any) -> None:
        """Dask runs a lost worker's pieces again."""
        try:
            distributed = import_module("distributed")
        except ImportError:
            raise InputError("a scheduler needs `pip install 'satenum[dask]'`") from None
        client: Any = scheduler
        if isinstance(scheduler, str):
            try:
                client = distributed.Client(
                    scheduler, timeout=CONNECT_SECONDS, set_as_default=False
                )
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
        self._executor = executor = client.get_executor(pure=False)
        self.slice_seconds = max(self.slice_seconds, 0.25)
        self.serving_seconds = SERVING_SECONDS["dask"]
        asked, threads = 0.0, 1

        def size() -> int:
            """Twice the threads, which hides the time on the network."""
            nonlocal asked, threads
            if time.monotonic() > asked + 1:
                try:
                    asked, threads = time.monotonic(), sum(client.nthreads().values())
                except (OSError, RuntimeError):
                    raise WorkerDied from None
            return max(2 * threads, 1)

        def leave() -> None:
            executor.shutdown(wait=False)
            if client is not scheduler:
                client.close()

        self.size, self.close = size, leave


def _pickled(work: Work) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(work))
    except Exception as error:
        raise InputError(f"the family cannot be sent to other processes: {error}") from None
