"""Processes that keep their people between plans, and the queue of those who wait for one."""

import asyncio
from collections.abc import Callable
from threading import Event
from typing import TypeVar

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request

from paaw.api.serving.limits import Limits
from paaw.api.serving.refusal import Refusal
from paaw.api.serving.tasks import Report
from paaw.web import processes

Result = TypeVar("Result")


class Scorers:
    def __init__(self, limits: Limits) -> None:
        self._limits, self._asking, self._closing = limits, 0, Event()
        self._idle = [processes.Worker() for _ in range(limits.concurrent)]
        self._turns = asyncio.Semaphore(limits.concurrent)

    async def call(self, task: Callable[[Report], Result], request: Request) -> Result:
        """Nothing is worked out for a page that has moved on while it waited."""
        if self._asking >= self._limits.plans_waiting:
            raise Refusal("The server is busy with other plans. Try again in a moment.", 429)
        self._asking += 1
        try:
            async with self._turns:
                if await request.is_disconnected():
                    raise Refusal("The request was withdrawn.", 499)
                return await self._on_idle_worker(task)
        finally:
            self._asking -= 1

    def close(self) -> None:
        self._closing.set()
        for worker in self._idle:
            worker.end()

    async def _on_idle_worker(self, task: Callable[[Report], Result]) -> Result:
        worker = self._idle.pop()  # The last to be used, whose people are the likeliest to be kept.
        try:
            seconds = self._limits.plan_seconds
            found: Result = await run_in_threadpool(worker.call, task, seconds, self._closing)
        except processes.Cancelled:
            raise Refusal("The server is stopping.", 503) from None
        finally:
            self._idle.append(worker)
        return found
