"""Lets through only the app's own page: by the host's name, the request's origin, and the token."""

import secrets
from collections.abc import Mapping

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """The token opens every path. A cookie would also be sent to other programs' ports."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {name + f":{port}" * (port != 80) for name in (LOOPBACK, "localhost")}

    def _refusal(self, headers: Mapping[str, str], path: str) -> str | None:
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return f"rcjoint answers only at {LOOPBACK}."
        # A link to the app may be followed from anywhere, as it has to hold the token.
        foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        fetched = foreign and headers.get("sec-fetch-dest") != "document"
        if fetched or headers.get("origin", f"http://{host}") != f"http://{host}":
            return "rcjoint answers only its own page."
        if not secrets.compare_digest(f"{path}/".split("/")[1].encode(errors="replace"), self._token):
            return "Open the whole address that `rcjoint app` printed. It changes each time the app starts."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "http":
            refusal = self._refusal(Headers(scope=scope), scope["path"])
            await (PlainTextResponse(refusal, 403) if refusal else self._app)(scope, receive, with_headers)
