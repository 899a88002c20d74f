"""What a request sends. It is read only after the guard has passed."""

from collections.abc import Callable
from typing import Annotated, Any

import orjson
from fastapi import Depends, HTTPException, Request

from elsewhere.errors import InputError


async def bounded_body(request: Request, limit: int) -> bytes:
    too_large = HTTPException(413, f"That is over the limit of {limit // 2**20} MB.")
    if int(request.headers.get("content-length") or 0) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


class Form:
    """A JSON object of texts, or of lists of them."""

    def __init__(self, sent: dict[str, Any]) -> None:
        self._sent = sent

    def _field(self, name: str, default: object, is_valid: Callable[[Any], bool], kind: str) -> Any:
        value = default if self._sent.get(name) is None else self._sent[name]
        if not is_valid(value):
            raise InputError(f"Send {name} as {kind}.")
        return value

    def text(self, name: str, default: str | None = None) -> str:
        return str(self._field(name, default, lambda value: isinstance(value, str | int), "text"))

    def texts(self, name: str) -> list[str]:
        def is_valid(value: object) -> bool:
            return isinstance(value, list) and all(isinstance(one, str) for one in value)

        return list(self._field(name, [], is_valid, "a list of texts"))


async def _form(request: Request) -> Form:
    try:
        return Form({**orjson.loads(await bounded_body(request, 2**20))})
    except (ValueError, TypeError):
        raise InputError("Send a JSON object.") from None


Sent = Annotated[Form, Depends(_form)]
