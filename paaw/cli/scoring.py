"""``paaw provisions``, ``score`` and ``solve``."""

from paaw import api
from paaw.cli.options import Form, Settings, argument, option, switch
from paaw.cli.printing import show, showing_progress

_REFORM = "Provisions, bundled names or TOML files, joined by +, as in A3+E2.1."


def provisions(
    code: str | None = argument("[CODE]", "The one whose file to print, to start from.", None),
    form: Form = "text",
) -> None:
    """List SSA's provisions, with its scores, or print one."""
    from paaw.reports.scores import provisions_text

    if code is None:
        table = api.scoring.provisions()
        show(form, table, text=provisions_text(table, api.scoring.left_out()))
    else:
        row, text = api.scoring.provision(code)
        show(form, row, json=row.iloc[0].to_dict() | {"file": text}, text=text.removesuffix("\n"))


def score(
    reforms: list[str] = argument("REFORM...", _REFORM),
    parts: bool = switch("--parts", "Give each part alone, in sequence, and their interaction."),
    gains: bool = switch("--gains", "Give who gains, by decade of birth and fifth of earnings."),
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Score reforms as SSA does, against today's law on the same people.

    The first score draws the people and keeps them, so later ones are quick. As text, a package's
    parts are shown too.
    """
    from paaw.reports.scores import gains_text, parts_text, scores_text

    with showing_progress(quietly=True) as progress:
        table = api.scoring.score(reforms, settings, parts=parts, gains=gains, progress=progress)
        if form != "text":
            text = ""
        elif parts or gains:
            text = (parts_text if parts else gains_text)(table)
        else:
            text = scores_text(table)
            if packages := list(filter(api.scoring.is_package, dict.fromkeys(reforms))):
                text += "\n\n" + parts_text(api.scoring.score(packages, settings, parts=True))
    show(form, table, text=text)


def solve(
    reform: str = argument("[REFORM]", _REFORM, "current-law"),
    key: str = option("--for KEY", "The key to solve for, such as law.tax_rise.", ...),
    target: str = option("--target AIM", "A balance, such as 0.5%, or `sustainable`.", "0"),
    settings: Settings = None,
    form: Form = "text",
) -> None:
    """Find the level of a key, from the start year on, at which OASDI's balance is zero.

    With --target sustainable, it is the level at which the fund pays in full in every year, and
    is level or rising at the end.
    """
    from paaw.reports.scores import solution_text

    with showing_progress(quietly=True) as progress:
        found = api.scoring.solve(reform, key, settings, target=target, progress=progress)
    show(form, [found], json=found, text=solution_text(found))
