"""Who is answered: only a page that has the token, and that came from this server."""

from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """The page itself has the token in its query, and all else as its first folder.

    A cookie would not do, since a browser sends it to every port of a host.
    """

    def __init__(self, site: ASGIApp, token: str, port: int) -> None:
        self.site, self.token = site, token
        self.hosts = {name if port == 80 else f"{name}:{port}" for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(HTTPConnection(scope))
        await (PlainTextResponse(refusal, 403) if refusal else self.site)(scope, receive, send_with_headers)

    def _refusal(self, request: HTTPConnection) -> str:
        host = request.headers.get("host")
        if host not in self.hosts:
            return "mbd answers only at the address that it printed."
        if request.headers.get("origin") not in (None, f"http://{host}"):
            return "mbd answers only its own page."
        token = request.scope["path"].lstrip("/").partition("/")[0] or request.query_params.get("token", "")
        if not compare_digest(token.encode(errors="replace"), self.token.encode()):
            return "The token is missing or out of date. Open the whole address that mbd app printed."
        return ""
