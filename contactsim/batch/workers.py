"""Spreading tasks over this machine's cores. Outcomes come as they are finished, in any order."""

import os
import signal
import sys
import time
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor, as_completed
from contextlib import suppress
from threading import Event, Thread, active_count
from typing import TypeAlias

from contactsim.batch.bench import Bench, Outcome, Task
from contactsim.errors import SolutionError

Finished: TypeAlias = Generator[tuple[Task, list[Outcome]], None, None]

_inherited: list[Bench] = []


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_cores(bench: Bench, tasks: Sequence[Task], jobs: int | None, holds_interpreter: bool) -> Finished:
    """The kernels release the interpreter lock, so threads are enough unless Python does much of the work."""
    jobs = min(jobs or available_cores(), available_cores(), len(tasks))
    if jobs <= 1:
        return ((task, bench.solve(task)) for task in tasks)
    can_fork = sys.platform == "linux" and active_count() == 1
    return (_in_processes if holds_interpreter and can_fork else _in_threads)(bench, tasks, jobs)


def _in_threads(bench: Bench, tasks: Sequence[Task], jobs: int) -> Finished:
    stopping = Event()

    def stop_if_asked(_: float) -> None:
        if stopping.is_set():
            raise KeyboardInterrupt

    # Threads that pass the interpreter lock to and fro tend to be kept on one core. Where every core is ours,
    # each thread is given its own.
    cores = list(os.sched_getaffinity(0)) if sys.platform == "linux" and jobs == available_cores() else []

    def take_a_core() -> None:
        with suppress(OSError, IndexError, AttributeError):
            os.sched_setaffinity(0, {cores.pop()})

    with ThreadPoolExecutor(jobs, initializer=take_a_core) as pool:
        try:
            futures = {pool.submit(bench.solve, task, stop_if_asked): task for task in tasks}
            for future in as_completed(futures):
                yield futures.pop(future), future.result()
        finally:
            stopping.set()
            pool.shutdown(cancel_futures=True)


def _in_processes(bench: Bench, tasks: Sequence[Task], jobs: int) -> Finished:
    """Forked, so that they inherit the model as it has been built."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _adopt, (bench, os.getpid()))
    try:
        futures = {pool.submit(_solve, task): task for task in tasks}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except BrokenExecutor:
        raise SolutionError("a worker process was killed, perhaps for want of memory: try a lower -j") from None
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        pool.shutdown(cancel_futures=True)


def _adopt(bench: Bench, parent: int) -> None:
    """A worker leaves signals to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    _inherited.append(bench)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    Thread(target=watch, daemon=True).start()


def _solve(task: Task) -> list[Outcome]:
    return _inherited[-1].solve(task)
