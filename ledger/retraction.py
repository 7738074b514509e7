"""What an import gives in place of a fact, to take back the one recorded."""

from enum import Enum


class Retraction(Enum):
    """Not the word itself, which can be a worker's id."""

    NONE = "none"

    def __str__(self) -> str:
        return self.value


NONE = Retraction.NONE
