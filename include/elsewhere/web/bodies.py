"""Reads the body of a request, up to a limit of size. A body is read only after the guard has passed."""

from collections.abc import Callable
from typing import Annotated, Any

import orjson
from fastapi import Depends, HTTPException, Request

from elsewhere.errors import InputError

_MEGABYTE = 2**20


async def bounded_body(request: Request, limit: int) -> bytes:
    """Reads a body of at most `limit` bytes. It counts them as they come, since the stated length may be false."""
    too_large = HTTPException(413, f"That is over the limit of {limit // _MEGABYTE} MB.")
    if int(request.headers.get("content-length") or 0) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


class Form:
    """The fields that a page sent as a JSON object. Asking for one of the wrong type raises InputError."""

    def __init__(self, sent: dict[str, Any]) -> None:
        self._sent = sent

    def _field(self, name: str, default: object, is_valid: Callable[[Any], bool], kind: str) -> Any:
        value = self._sent.get(name)
        if value is None:
            value = default
        if not is_valid(value):
            raise InputError(f"Send {name} as {kind}.")
        return value

    def has(self, name: str) -> bool:
        return self._sent.get(name) is not None

    def text(self, name: str, default: str | None = None) -> str:
        """Returns a field as text. Without a default, the field is required."""
        return str(self._field(name, default, lambda value: isinstance(value, str | int), "text"))

    def texts(self, name: str) -> list[str]:
        def is_valid(value: object) -> bool:
            return isinstance(value, list) and all(isinstance(one, str) for one in value)

        return list(self._field(name, [], is_valid, "a list of texts"))


async def _form(request: Request) -> Form:
    try:
        body = await bounded_body(request, _MEGABYTE)
        return Form({**orjson.loads(body)})  # unpacking anything but an object raises TypeError
    except (ValueError, TypeError):
        raise InputError("Send a JSON object.") from None


Sent = Annotated[Form, Depends(_form)]
