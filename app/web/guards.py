"""It is one person's tool: only pages that it served itself may use it."""

from __future__ import annotations

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

LOOPBACK = "127.0.0.1"

_HEADERS = {
    # Even if typed text did reach a page as markup, it could run nothing and fetch nothing.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def own_pages_only(port: int) -> Middleware:
    """A foreign `Host` is another site's name bound to loopback; a foreign `Origin`, its page."""
    ports = [f":{port}", ""] if port == 80 else [f":{port}"]
    hosts = {name + each for name in (LOOPBACK, "localhost") for each in ports}

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "").lower()
        if host not in hosts:
            raise web.HTTPForbidden(text=f"The workbench answers only at {LOOPBACK}:{port}.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="The workbench answers only its own pages.")
        return await handler(request)

    return guard


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
