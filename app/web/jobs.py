"""Do a request's work in a thread, and send each thing that it finds as a line of JSON."""

from __future__ import annotations

import asyncio
import json
import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from threading import Event, Thread
from typing import Any

from aiohttp import web

from ..derivations.errors import InputError
from ..derivations.runtime.runner import STOP
from ..derivations.teaching.marking import warm_up

Message = dict[str, Any]
Send = Callable[[Message], None]  # raises `CancelledError` once nobody is listening
Work = Callable[[Message, Send], None]

_AT_ONCE = 3
_UPLOAD_SECONDS = 20


@dataclass(frozen=True)
class Job:
    work: Work
    most_bytes: int
    most_seconds: float


class Jobs:
    def __init__(self) -> None:
        self._places = asyncio.Semaphore(_AT_ONCE)
        self._running: set[Event] = set()
        self._is_closed = False

    async def answer(self, job: Job, request: web.Request) -> web.StreamResponse:
        """The work is stopped when its time is up, or when the browser hangs up."""
        question = await _read(request, job.most_bytes)
        response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson"})
        await response.prepare(request)
        stop, messages = Event(), asyncio.Queue[Message | None]()
        loop = asyncio.get_running_loop()

        def put(message: Message | None) -> None:
            with suppress(RuntimeError):  # the server has stopped
                loop.call_soon_threadsafe(messages.put_nowait, message)

        self._running.add(stop)
        with suppress(ConnectionError):
            try:
                async with asyncio.timeout(job.most_seconds), self._places:
                    Thread(target=self._do, args=(job, question, put, stop), daemon=True).start()
                    while (message := await messages.get()) is not None:
                        await response.write(_line(message))
            except TimeoutError:
                error = f"This took more than the limit of {job.most_seconds:g} s, and was stopped."
                await response.write(_line({"error": error}))
            finally:
                stop.set()
                self._running.discard(stop)
        return response

    async def close(self, _: web.Application) -> None:
        self._is_closed = True
        for stop in self._running:
            stop.set()

    def _do(
        self, job: Job, question: Message, put: Callable[[Message | None], None], stop: Event
    ) -> None:
        def send(message: Message) -> None:
            if stop.is_set():
                raise CancelledError
            put(message)

        STOP.set(stop)
        try:
            job.work(question, send)
        except CancelledError:
            if not self._is_closed:  # its workers were killed, and the next line will need one
                STOP.set(Event())
                warm_up()
        except InputError as error:
            put({"error": str(error)})
        except Exception as error:
            logging.getLogger(__name__).exception("A request failed")
            put({"error": f"wearproof failed on this ({type(error).__name__})."})
        finally:
            put(None)


async def _read(request: web.Request, most_bytes: int) -> Message:
    if request.content_type != "application/json":  # which no other site's form can send
        raise web.HTTPUnsupportedMediaType(text="A request must be JSON.")
    too_large = f"This is larger than the limit of {most_bytes / 1e6:g} MB."
    if (size := request.content_length or 0) > most_bytes:
        raise web.HTTPRequestEntityTooLarge(most_bytes, size, text=too_large)
    try:
        async with asyncio.timeout(_UPLOAD_SECONDS):
            question = json.loads(await request.clone(client_max_size=most_bytes).read())
    except TimeoutError:
        raise web.HTTPRequestTimeout(text="The request did not arrive in time.") from None
    except (ValueError, RecursionError):
        question = None
    if not isinstance(question, dict):
        raise web.HTTPBadRequest(text="A request must be one JSON object.")
    return question


def _line(message: Message) -> bytes:
    return f"{json.dumps(message)}\n".encode()
