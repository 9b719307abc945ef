"""Spreading tasks over a dask.distributed cluster. The deck and its tables travel with them."""

import logging
import secrets
from asyncio import CancelledError
from collections.abc import Sequence
from importlib.metadata import version
from threading import Lock
from typing import Any

from contactsim.batch.execution.workload import Finished, Runner
from contactsim.errors import ContactsimError, InputError, SolutionError
from contactsim.version import VERSION

_CONNECT_SECONDS = 10
_RUNNERS_KEPT = 2
_runners: dict[str, Runner] = {}
_lock = Lock()


def on_cluster(runner: Runner, tasks: Sequence[Any], address: str) -> Finished:
    """Solve the tasks on the cluster whose scheduler is at `address`. A lost worker's tasks go to the others."""
    try:
        with _connect(address) as client:
            if not client.nthreads():
                warning = f"the scheduler at {address} has no workers yet: waiting for one"
                logging.getLogger("contactsim").warning(warning)
            yield from _submitted(client, runner, tasks)
    except ContactsimError:
        raise
    except (Exception, CancelledError) as error:
        # dask has no error of its own for unlike versions: they fail anywhere, and with any exception.
        raise SolutionError(
            f"the cluster at {address} failed: {error!r}. See that the scheduler runs, that it and every worker have "
            f"the version of dask.distributed that is here ({version('distributed')}), "
            f"and that every worker has contactsim {VERSION}"
        ) from error


def _submitted(client: Any, runner: Runner, tasks: Sequence[Any]) -> Finished:
    import distributed

    job = secrets.token_hex(8)
    # As a task and not as scattered data, so that it can be made again when the worker that held it dies.
    deck = client.submit(_same, _Sealed(runner.spec()), key=f"deck-{job}")
    futures = {
        client.submit(_solve, job, deck, _Sealed(task), key=f"passage-{job}{n:x}", priority=-n): task
        for n, task in enumerate(tasks)
    }
    for future in distributed.as_completed(futures, loop=client.loop):
        task = futures.pop(future)
        try:
            outcomes = future.result()
        except distributed.KilledWorker:
            cause = "every worker that tried this point died, perhaps for want of memory"
            outcomes = runner.lost(task, cause)
        yield task, outcomes


class _Sealed:
    """dask looks into tuples and lists for tasks of its own. It leaves an object alone."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs dask.distributed: install contactsim with its cluster extra") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "give the address that `dask scheduler` prints, as in tcp://host:8786"
        raise InputError(f"--scheduler: no scheduler answers at {address} ({error}): {remedy}") from None


def _same(spec: _Sealed) -> _Sealed:
    return spec


def _solve(job: str, spec: _Sealed, task: _Sealed) -> list[Any]:
    """Solve a task on a worker, which keeps the runners of its latest jobs."""
    with _lock:
        if job not in _runners:
            _runners[job] = spec.content.build_runner()
            for old in list(_runners)[:-_RUNNERS_KEPT]:
                del _runners[old]
        runner = _runners[job]
    return runner.solve(task.content)
