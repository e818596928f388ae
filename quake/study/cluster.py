"""Dask: a scheduler with workers on this machine, or a connection to someone else's."""

import logging
import os
import queue
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from quake.model.errors import InputError
from quake.study.runs import Batch, Result

LOOPBACK = "127.0.0.1"
CONNECT_SECONDS = 10
MOST_IDLE_DEATHS = 12  # for each worker, with no batch finished in between
# The logs that Dask keeps for its dashboard would grow with the study.
SETTINGS = {
    "distributed.comm.timeouts.connect": "5s",  # for so long Dask knocks at a dead worker's door
    "distributed.admin.low-level-log-length": 100,
    "distributed.admin.log-length": 100,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.diagnostics.computations.max-history": 1,
    "distributed.diagnostics.nvml": False,
}


class WithoutHttp:
    """Dask opens an HTTP port even with no dashboard; this leaves it shut."""

    def start_http_server(self, *_: Any, **__: Any) -> None:
        self.http_server = SimpleNamespace(port=0, address=LOOPBACK, stop=lambda: None)


def core_count() -> int:
    from dask.system import CPU_COUNT  # knows affinity and container quotas

    return int(CPU_COUNT)


class Cluster:
    """`scheduler` is an address, a cluster or a Client; without one, `workers` processes are started here."""

    def __init__(self, workers: int, scheduler: Any = None) -> None:
        self._exits = ExitStack()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._batches: dict[Any, Batch] = {}
        self._deaths, self._counted = 0, -1e9
        self.threads = workers if scheduler is None else 0
        try:
            self._client = self._start(workers) if scheduler is None else self._join(scheduler)
        except BaseException:
            self.close()
            raise

    def _start(self, workers: int) -> Any:
        self._scratch = self._exits.enter_context(tempfile.TemporaryDirectory(prefix="quake-workers-"))
        self._processes += [self._spawn() for _ in range(workers)]
        import dask
        from distributed import Client, Scheduler, SpecCluster

        class QuietScheduler(WithoutHttp, Scheduler):
            pass

        self._exits.enter_context(dask.config.set(SETTINGS))
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            self._exits.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
        options = {"host": LOOPBACK, "port": 0, "protocol": "tcp://", "dashboard": False, "dashboard_address": None}
        options["local_directory"] = self._scratch
        cluster = self._exits.enter_context(SpecCluster(scheduler={"cls": QuietScheduler, "options": options}))
        self._address = cluster.scheduler_address
        for process in self._processes:
            self._introduce(process)
        return self._exits.enter_context(closing(Client(cluster, set_as_default=False)))

    def _join(self, scheduler: Any) -> Any:
        from distributed import Client

        if isinstance(scheduler, Client):
            return scheduler
        try:
            return self._exits.enter_context(closing(Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)))
        except (ValueError, TypeError) as error:
            raise InputError(f"{scheduler}: is not a scheduler's address, such as tcp://head:8786 ({error})") from None
        except OSError:
            raise OSError(f"{scheduler}: no Dask scheduler answered there within {CONNECT_SECONDS} s") from None

    def _spawn(self) -> subprocess.Popen[bytes]:
        package = str(Path(__file__).resolve().parents[2])
        environment = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        environment["PYTHONPATH"] = os.pathsep.join([package, *filter(None, [os.environ.get("PYTHONPATH")])])
        environment["DASK_TEMPORARY_DIRECTORY"] = self._scratch
        # In a session of its own, so that Ctrl-C reaches the parent alone.
        command = [sys.executable, "-P", "-m", "quake.study.worker"]
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
            bufsize=0,
        )

    def _introduce(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        with suppress(OSError):  # it died already, and will be replaced
            process.stdin.write(f"{self._address}\n".encode())

    def _look_after(self) -> None:
        for k, process in enumerate(self._processes):
            if process.poll() is not None:
                self._deaths += 1
                if self._deaths > MOST_IDLE_DEATHS * len(self._processes):
                    raise OSError("the workers keep dying, perhaps for lack of memory; try fewer with --workers")
                _end(process)
                self._processes[k] = self._spawn()
                self._introduce(self._processes[k])
        if self._client.status != "running":
            raise OSError("the connection to the scheduler was lost; finished runs are kept, so run the study again")
        if not self._processes and time.monotonic() - self._counted > 2.0:
            self.threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()

    def __len__(self) -> int:
        return len(self._batches)

    def submit(self, batch: Batch) -> None:
        future = self._client.submit(batch.__call__, key=f"quake-{os.urandom(12).hex()}", pure=False)
        self._batches[future] = batch
        future.add_done_callback(self._finished.put)

    def collect(self) -> tuple[Batch, tuple[list[Result], float] | None] | None:
        """The next batch to end and what it returned, which is None if it kept killing its worker; or None for now."""
        from distributed import KilledWorker

        self._look_after()
        try:
            future = self._finished.get(timeout=0.25)
        except queue.Empty:
            return None
        try:
            returned = future.result(timeout=1 if self._processes else 60)
        except TimeoutError:  # its worker died holding the result; Dask does it again once there is another
            self._finished.put(future)
            return None
        except KilledWorker:
            returned = None
        except Exception as error:
            message = f"the cluster could not do a run: {error or type(error).__name__}"
            raise OSError(f"{message}. Finished runs are kept; the scheduler and every worker need quake") from None
        future.release()
        self._deaths = 0 if returned else self._deaths
        return self._batches.pop(future), returned

    def close(self) -> None:
        for process in self._processes:
            _end(process)
        for future in self._batches:
            future.release()
        self._exits.close()


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.communicate()
