"""What every request passes first: who it is addressed to, who sent it, and how large it is."""

import asyncio
import re
from collections.abc import Iterable
from http import HTTPStatus

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from span_parser.server import limits
from span_parser.server.refusals import Refused
from span_parser.text.output import printable

_LOOPBACK_NAMES = frozenset({"localhost", "127.0.0.1", "::1"})
_AUTHORITY = re.compile(r"(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d{1,5})?", re.ASCII)
_RESPONSE_HEADERS = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}


def host_name(authority: str) -> str | None:
    """The name or address in `host[:port]`, in lower case; `None` if that is not its form."""
    match = _AUTHORITY.fullmatch(authority.lower())
    return (match[1] or match[2]) if match else None


class Guard:
    """Keeps other sites' pages out, which can reach a local port through the user's own browser."""

    def __init__(self, app: ASGIApp, allowed_hosts: Iterable[str]) -> None:
        self._app = app
        self._names = _LOOPBACK_NAMES | {host_name(host) or host.lower() for host in allowed_hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        try:
            self._check_headers(scope)
            unread = [{"type": "http.request", "body": await _body(Request(scope, receive))}]
        except Refused as refusal:
            return await refusal.response()(scope, receive, send_with_headers)
        except ClientDisconnect:
            return None

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, receive_again, send_with_headers)

    def _check_headers(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        # Another site can point its name at this machine, but the address that was dialled is ours.
        names = self._names | {scope["server"][0]} if scope.get("server") else self._names
        if host_name(host := headers.get("host", "")) not in names:
            raise Refused(
                HTTPStatus.BAD_REQUEST,
                f'this server does not answer to the host "{printable(host, 60)}". Use the address that it '
                "printed, or start it with --allow-host NAME.",
            )
        if scope["method"] != "POST":
            return
        if (origin := headers.get("origin")) and host_name(origin.partition("://")[2]) not in names:
            raise Refused(
                HTTPStatus.FORBIDDEN,
                f'a page from "{printable(origin, 60)}" may not use this server. Open its own page.',
            )
        if headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
            raise Refused(
                HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
                "the body must be JSON. Send it with Content-Type: application/json.",
            )


async def _body(request: Request) -> bytes:
    """Counts what arrives, since a request need not say its length."""
    body = bytearray()
    try:
        async with asyncio.timeout(limits.MAX_BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > limits.MAX_BODY_BYTES:
                    raise Refused(
                        413,
                        f"the request is over the limit of {limits.MAX_BODY_BYTES:,} bytes. {limits.ADVICE}",
                    )
    except TimeoutError:
        message = f"the body did not arrive within {limits.MAX_BODY_SECONDS:g} seconds. Send it again."
        raise Refused(HTTPStatus.REQUEST_TIMEOUT, message, {"connection": "close"}) from None
    return bytes(body)
