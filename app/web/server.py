"""Serve the report from memory, on loopback, with the workbench's scripts added to its pages."""

from __future__ import annotations

import asyncio
import os
import signal
import socket
import sys
import webbrowser
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from importlib.resources import files
from pathlib import PurePosixPath
from threading import Thread

from aiohttp import web

from ..derivations.errors import InputError
from ..derivations.models.catalog import derive_all
from ..derivations.runtime.runner import stop_workers
from ..derivations.teaching.marking import warm_up
from ..output import confine_matplotlib
from ..report.pages import working
from .desk import Desk
from .guards import LOOPBACK, add_headers, own_pages_only
from .jobs import Job, Jobs

# A browser keeps a student's work by address, so the port is the same whenever it can be.
_USUAL_PORT = 8765
_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".woff2": "font/woff2",
}
_ADDED = (
    b'<link rel="stylesheet" href="/workbench/workbench.css">\n'
    b'<script type="module" src="/workbench/workbench.js"></script>\n'
)


def listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"port {port}: {cause}; choose another with --port") from None


def application(report: Mapping[str, bytes], work: Mapping[str, Job], port: int) -> web.Application:
    static = files(__package__) / "static"
    pages = {**report, "check.html": working.document_page().encode()}
    served = {
        **{name: _equipped(name, data) for name, data in pages.items()},
        **{f"workbench/{each.name}": each.read_bytes() for each in static.iterdir()},
    }

    async def page(request: web.Request) -> web.Response:
        name = request.match_info["name"]
        name += "index.html" * (not name or name.endswith("/"))
        if name not in served:
            raise web.HTTPNotFound(text="The report has no such page.")
        kind = _TYPES.get(PurePosixPath(name).suffix, "text/plain; charset=utf-8")
        return web.Response(body=served[name], headers={"Content-Type": kind})

    app, jobs = web.Application(middlewares=[own_pages_only(port)]), Jobs()
    app.add_routes(web.post(f"/api/{name}", partial(jobs.answer, j)) for name, j in work.items())
    app.add_routes([web.get("/{name:.*}", page)])
    app.on_response_prepare.append(add_headers)
    app.on_shutdown.append(jobs.close)
    return app


def serve(listener: socket.socket, report: Mapping[str, bytes], *, open_browser: bool) -> None:
    """Answer until Ctrl-C."""
    confine_matplotlib()
    port = listener.getsockname()[1]
    app = application(report, Desk(derive_all()).jobs(), port)
    for chore in (warm_up, working.warm_up):
        Thread(target=chore, daemon=True).start()
    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(_answer(app, listener, f"http://{LOOPBACK}:{port}/", open_browser))
    finally:
        stop_workers()


async def _answer(
    app: web.Application, listener: socket.socket, address: str, open_browser: bool
) -> None:
    runner = web.AppRunner(app, access_log=None, handler_cancellation=True, shutdown_timeout=2)
    ended = asyncio.Event()
    with suppress(NotImplementedError):  # on Windows, Ctrl-C cancels this task instead
        for each in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(each, ended.set)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        print(address, flush=True)
        print("The workbench is open. Ctrl-C stops it.", file=sys.stderr)
        if open_browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        await ended.wait()
    finally:
        await runner.cleanup()


def _equipped(name: str, data: bytes) -> bytes:
    return data.replace(b"</head>", _ADDED + b"</head>", 1) if name.endswith(".html") else data
