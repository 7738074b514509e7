"""The catalogue of SSA's provisions: small scenario files, each with a ``[provision]`` table."""

import re
import tomllib
from pathlib import Path
from typing import Any

from paaw.errors import InputError
from paaw.scenario.section import nearest

TABLE = "provision"
_KINDS = {
    "A": "Cost-of-living rises",
    "B": "Benefit level",
    "C": "Retirement age",
    "D": "Family benefits",
    "E": "Payroll tax",
    "F": "Coverage",
    "G": "Equity investment",
    "H": "Tax on benefits",
}
"""By the first letter of SSA's code."""


def bundled_folder() -> Path:
    """A wheel holds the scenarios inside this package; a checkout, at its top."""
    packaged = Path(__file__).with_name("bundled")
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "scenarios"


def provision_files() -> dict[str, Path]:
    """By code, in SSA's order."""
    files = {file.stem: file for file in (bundled_folder() / "provisions").glob("*.toml")}
    order = sorted(files, key=lambda code: (code[0], *map(int, re.findall(r"\d+", code))))
    return {code: files[code] for code in order}


def catalogue() -> list[dict[str, Any]]:
    """A score is SSA's own, for comparison, and is missing where it is withheld."""
    rows = []
    for code, file in provision_files().items():
        table = tomllib.loads(file.read_text(encoding="utf-8"))
        about = table[TABLE]
        rows.append(
            {"id": code, "title": table["title"]}
            | {name: about.get(name) for name in ("ssa_score", "vintage", "ssa_score_75th")}
            | {
                "kind": _KINDS[code[0]],
                "first_year": about["first_year"],
                "source": about["source"],
            }
        )
    return rows


def left_out() -> dict[str, str]:
    """SSA's provisions that the model cannot express, and why."""
    reasons = tomllib.loads(Path(__file__).with_name("left_out.toml").read_text("utf-8"))
    return {code: reason for codes, reason in reasons.items() for code in codes.split()}


def provision_file(code: str) -> Path | None:
    """None for text that is not shaped like one of SSA's codes."""
    files, name = provision_files(), code.strip().upper()
    if name in files or not re.fullmatch(r"[A-H]\d+(\.\d+)?", name):
        return files.get(name)
    if reason := left_out().get(name):
        raise InputError(f"SSA's provision {name} is not in the catalogue. {reason}")
    hint = (
        nearest(name, [known.lower() for known in files])
        .upper()
        .replace("DID YOU MEAN", "did you mean")
    )
    raise InputError(f"There is no provision {name[:20]}{hint}. `paaw provisions` lists them.")
