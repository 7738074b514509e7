"""A request that is turned down, with each reason beside the field that caused it."""

from collections.abc import Mapping

from ledger.privacy import mask_numbers


class Refusal(Exception):
    def __init__(
        self, detail: str = "", status: int = 422, fields: Mapping[str, str] | None = None
    ) -> None:
        self.fields = {name: _fit_to_show(text) for name, text in (fields or {}).items()}
        self.detail = _fit_to_show(detail) or "\n".join(self.fields.values())
        self.status = status
        super().__init__(self.detail, status, self.fields)  # So that it can be pickled.


def _fit_to_show(text: str) -> str:
    return mask_numbers(text).encode(errors="replace").decode()
