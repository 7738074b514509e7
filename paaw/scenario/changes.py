"""How one stored scenario differs from another."""

from paaw.errors import InputError
from paaw.scenario.keys import settings_of
from paaw.scenario.loading import scenario_from_toml

_MOST_NAMED = 3


def changes(earlier: str | None, later: str) -> str:
    """A clause about ``earlier``, which is empty if the two texts resolve alike."""
    unknown = "whose settings cannot be read"
    if earlier is None:
        return unknown
    if earlier == later:
        return ""
    try:
        then, now = (settings_of(scenario_from_toml(text, "")) for text in (earlier, later))
    except InputError:
        return unknown
    keys = [key for key in then | now if then.get(key) != now.get(key)]
    keys.sort(key=lambda key: key == "title")
    more = f" and {len(keys) - _MOST_NAMED} more" if keys[_MOST_NAMED:] else ""
    return f"which differs in {', '.join(keys[:_MOST_NAMED])}{more}" if keys else ""
