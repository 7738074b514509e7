"""The workbench at the default sample: a change in a real browser, and many clients at once."""

import random
import shutil
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

import psutil

import paaw
from benchmarks.measuring import MEGABYTE, Line
from benchmarks.web import CLIENTS, connect, serving

_SLIDERS = {"tax": (0, 4), "benefits": (-20, 0), "cap": (1, 3), "age": (67, 70), "cola": (-1, 0)}
_SETTLED = "() => document.getElementById('answer').ariaBusy === 'false'"
_TIMED_CHANGE = """([selector, value]) => new Promise((done) => {
    const [input, answer] = [selector, "#answer"].map((one) => document.querySelector(one));
    const start = performance.now();
    const drawn = () => requestAnimationFrame(() => done((performance.now() - start) / 1000));
    new MutationObserver(() => answer.ariaBusy === "false" && drawn())
        .observe(answer, { attributeFilter: ["aria-busy"] });
    if (value === null) return input.click();
    input.value = value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def changes(quick: bool) -> Iterator[Line]:
    """Plans of six changes each: three random provisions, and three random sliders."""
    from playwright.sync_api import sync_playwright

    draw, codes, taken = random.Random(0), list(paaw.provisions()["id"]), []
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as address,
        sync_playwright() as playwright,
    ):
        chromium = shutil.which("chromium")
        page = playwright.chromium.launch(
            executable_path=chromium, args=["--no-sandbox"]
        ).new_page()
        for _ in range(1 if quick else 10):
            page.goto(address + "?sample=500000" * quick)
            page.wait_for_function(_SETTLED, timeout=120_000)
            moves: list[Any] = [(f'[value="{code}"]', None) for code in draw.sample(codes, 3)]
            moves += [(f"#{name}", _level(draw, name)) for name in draw.sample([*_SLIDERS], 3)]
            taken += [page.evaluate(_TIMED_CHANGE, move) for move in draw.sample(moves, 6)]
    yield Line("From a change to redrawn charts, median", median(taken), "A second", 1, "s", 1)
    yield Line("  the slowest", max(taken), "A second", 1, "s", None)


def crowd(quick: bool) -> Iterator[Line]:
    """Memory is that of the server and its workers. Any reply without an answer is an error."""
    draw, count = random.Random(0), 60 if quick else 1000
    codes = [code for code in paaw.provisions()["id"] if code[0] in "BDFGH" and code != "B7.5"]
    plans = [
        {name: _level(draw, name) for name in draw.sample([*_SLIDERS], 2)}
        | {"reform": draw.choice(codes), "sample": "500000" * quick}
        for _ in range(count)
    ]
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address:

        def ask(plan: dict[str, str]) -> tuple[bool, float, float]:
            start = time.perf_counter()
            with connect(address) as client:
                reply = client.get("/answer", params=plan)
            family = psutil.Process().children(recursive=True)
            held = sum(member.memory_info().rss for member in family) / MEGABYTE
            return "Shortfall closed" in reply.text, time.perf_counter() - start, held

        with ThreadPoolExecutor(CLIENTS) as pool:
            answered, seconds, held = zip(*pool.map(ask, plans), strict=True)
    tenth = count // 10
    early, late = max(held[tenth : 2 * tenth]), max(held[-tenth:])
    case = f"Memory at the last of {count:,} plans"
    yield Line(case, late, "In their second tenth", early, "MB", 1.1, all(answered))
    yield Line(
        f"  a reply, with {CLIENTS} clients at once", median(seconds), "A second", 1, "s", None
    )


def _level(draw: random.Random, slider: str) -> str:
    return f"{draw.uniform(*_SLIDERS[slider]):.2f}"
