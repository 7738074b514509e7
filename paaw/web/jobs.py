"""Work in progress. A run is written out of sight, and gets its name only when it is whole."""

import itertools
import re
import secrets
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import BoundedSemaphore, Event, Lock, Thread
from typing import Any, Literal

from paaw.api.serving.folder import Folder
from paaw.api.serving.limits import Limits
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.tasks import Report, Task
from paaw.web import processes

State = Literal["running", "done", "cancelled", "failed"]
_REMEMBERED = 200


@dataclass
class Job:
    title: str
    form: Mapping[str, str]
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    state: State = "running"
    progress: float = 0.0
    message: str = "Starting"
    run: str | None = None
    stop: Event = field(default_factory=Event)
    ended: Event = field(default_factory=Event)

    def report(self, progress: float, message: str) -> None:
        self.progress, self.message = progress, message

    def cancel(self) -> None:
        """Returns once nothing of it is left, unless it had already finished."""
        self.stop.set()
        self.ended.wait()


class Jobs:
    def __init__(self, folder: Folder, limits: Limits) -> None:
        self._folder, self._limits = folder, limits
        self._slots = BoundedSemaphore(limits.concurrent)
        self._jobs: dict[str, Job] = {}
        self._lock, self._closing = Lock(), Event()

    def start(self, task: Task) -> Job:
        job = Job(task.title, task.form)
        self._take_slot(0)
        with self._lock:
            ended = [old.id for old in self._jobs.values() if old.ended.is_set()]
            for forgotten in ended[:-_REMEMBERED]:
                del self._jobs[forgotten]
            self._jobs[job.id] = job
        Thread(target=self._watch, args=(job, task)).start()
        return job

    def call(self, work: Callable[[Report], Any]) -> Any:
        """Wait for work of which nothing is kept."""
        self._take_slot(self._limits.waiting_seconds)
        try:
            return processes.call(work, self._limits.statement_seconds, self._closing)
        except processes.Cancelled:
            raise Refusal("The server is stopping.", 503) from None
        finally:
            self._slots.release()

    def find(self, job_id: str) -> Job:
        if not (job := self._jobs.get(job_id)):
            raise Refusal("There is no such job. Jobs are forgotten when the server stops.", 404)
        return job

    def running(self) -> list[Job]:
        with self._lock:
            return [job for job in self._jobs.values() if job.state == "running"]

    def close(self) -> None:
        self._closing.set()
        for job in self.running():
            job.cancel()

    def _take_slot(self, seconds: float) -> None:
        if not self._slots.acquire(timeout=seconds):
            raise Refusal(
                f"The server is busy: it works on {self._limits.concurrent} at a time. Try again "
                "when a run has finished, or cancel one.",
                429,
            )

    def _watch(self, job: Job, task: Task) -> None:
        work = self._folder.path / f".unfinished-{job.id}"
        made = work / "results"
        state: State = "failed"
        message = "This is a fault in paaw. The server's log says where."
        try:
            processes.call(
                partial(task.write, made), self._limits.run_seconds, job.stop, job.report
            )
            job.run, job.progress = self._publish(made, job.title), 1.0
            state, message = "done", "Finished"
        except processes.Cancelled:
            state, message = "cancelled", "Cancelled. Nothing was kept."
        except (Refusal, OSError) as error:
            reason = error.detail if isinstance(error, Refusal) else str(error)
            message = self._folder.without_paths(reason)
        finally:
            shutil.rmtree(work, ignore_errors=True)
            self._slots.release()
            job.message, job.state = message, state
            job.ended.set()

    def _publish(self, made: Path, title: str) -> str:
        """Under a name that nothing else has, so that no earlier run is replaced."""
        stem = re.sub(r"[^a-z0-9]+", "-", title.lower())[:60].strip("-") or "run"
        top = self._folder.path
        with self._lock:
            taken = {path.name.lower() for path in (top, *top.iterdir())}
            names = itertools.chain([stem], (f"{stem}-{n}" for n in itertools.count(2)))
            name = next(name for name in names if name not in taken)
            made.rename(top / name)
        return name
