"""Who may ask: this machine's browser, from this page, with the token.

The page's own address has the token in its query. Everything else lies under a path that starts
with it, so no cookie is needed, which every other port of this machine would be sent.
"""

from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def _refusal(self, request: Request) -> str:
        host, path = request.headers.get("host", ""), request.scope["path"]
        if host not in self._hosts:
            return "This page answers only at the address that `trussopt ui` printed."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "Other pages may not use this one."
        given = request.query_params.get("token", "") if path == "/" else f"{path}/".split("/")[1]
        if not compare_digest(given.encode(errors="replace"), self._token):
            return "The token is missing or old. Open the whole address that `trussopt ui` printed."
        return ""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(Request(scope))
        await (PlainTextResponse(refusal, 403) if refusal else self._app)(
            scope, receive, with_headers
        )
