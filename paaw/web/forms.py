"""A form's fields, and reading what was typed into them."""

from collections.abc import AsyncGenerator, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Request
from pydantic import BaseModel, ValidationError
from starlette.datastructures import FormData
from starlette.formparsers import MultiPartException, MultiPartParser

from paaw.api.serving.limits import MOST_BODY_BYTES
from paaw.api.serving.refusal import Refusal

_Model = TypeVar("_Model", bound=BaseModel)


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Their labels, by value. With none, it is a line of text."""
    unset: str = ""
    """What holds if it is left empty."""


@dataclass(frozen=True)
class Filled:
    typed: Mapping[str, str] = field(default_factory=dict)
    refusal: Refusal | None = None

    @property
    def errors(self) -> Mapping[str, str]:
        return self.refusal.fields if self.refusal else {}

    @property
    def status(self) -> int:
        """A form that is shown again with its faults is an ordinary page to a browser."""
        return self.refusal.status if self.refusal and not self.errors else 200


@dataclass(frozen=True)
class Posted:
    typed: dict[str, str]
    files: dict[str, bytes]


class _InMemory(MultiPartParser):
    spool_max_size = MOST_BODY_BYTES + 1  # Starlette would move a larger upload to the disk.


async def _posted(request: Request) -> Posted:
    async def body() -> AsyncGenerator[bytes, None]:
        yield await request.body()

    form: FormData
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        try:
            parser = _InMemory(request.headers, body(), max_files=1, max_part_size=MOST_BODY_BYTES)
            form = await parser.parse()
        except (MultiPartException, ValueError):
            raise Refusal("The form cannot be read. Send it again.", 400) from None
    else:
        form = await request.form()
    files = {n: await v.read() for n, v in form.items() if not isinstance(v, str) and v.filename}
    await form.close()
    return Posted({n: v for n, v in form.items() if isinstance(v, str) and v.strip()}, files)


PostedForm = Annotated[Posted, Depends(_posted)]


def filled_in(request: Request) -> dict[str, str]:
    """The fields of a form that was sent in the address."""
    return {name: text for name, text in request.query_params.items() if text.strip()}


def parse(model: type[_Model], typed: Mapping[str, str]) -> _Model:
    """Spaces around a value are dropped, except around a worker's id."""
    known = {n: t if n == "worker" else t.strip() for n, t in typed.items()}
    try:
        return model.model_validate({n: t for n, t in known.items() if n in model.model_fields})
    except ValidationError as error:
        raise refusal_of(error.errors()) from None


def refusal_of(problems: Iterable[Mapping[str, Any]]) -> Refusal:
    """Pydantic's findings without the input, which could be someone's record."""
    fields = {}
    for problem in list(problems)[:20]:
        place = [part for part in problem["loc"] if part not in ("body", "query", "path")]
        name = ascii(place[0])[1:-1][:80] if place and isinstance(place[0], str) else "body"
        reason = problem["msg"].replace("Input should", "It must").partition(", unable")[0]
        fields[name] = reason.replace("a valid integer", "a whole number") + "."
    return Refusal(" ".join(f"{name}: {text}" for name, text in fields.items()), fields=fields)
