"""Random draws that are spread evenly, so that a small sample has little noise."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paaw.law.series import Floats, Years

Bools = NDArray[np.bool_]

_EDGE = 1e-9
_LAST = 1e300


def stratified(random: np.random.Generator, lives: int) -> Floats:
    """One uniform draw from each of ``lives`` equal slices, rising."""
    return inside((np.arange(lives) + random.random(lives)) / max(lives, 1))


def lattice(random: np.random.Generator, lives: int, prime: int) -> Floats:
    """Uniform draws that are even over any run of neighbours, and against another prime's."""
    steps = random.random() + np.arange(lives) * math.sqrt(prime)
    return inside(steps - np.floor(steps))


def rising_order(values: Floats, among: Bools) -> Years:
    """``argsort`` along the last axis, with the lives that are not chosen last.

    Sorting numbers is several times quicker than sorting their positions, so each position
    rides in the lowest bits of its number. A row in which that could matter is sorted plainly.
    """
    lives = values.shape[-1]
    low = (1 << lives.bit_length()) - 1
    keys = np.where(among, values, _LAST)
    bits = keys.view(np.int64)
    bits &= ~low
    bits |= np.arange(lives)
    keys.sort()
    order: Years = bits & low
    bits ^= order
    close = ((keys[..., 1:] == keys[..., :-1]) & (keys[..., 1:] < _LAST / 2)).any(axis=-1)
    if close.any():
        order[close] = np.argsort(np.where(among[close], values[close], np.inf))
    return order


def ranks(values: Floats, among: Bools, offset: Floats) -> Floats:
    """Each life's place from 0 to 1 among the chosen lives of its row; the others are above 1.

    ``offset`` is a uniform draw that puts a life within its slice, so that the places are
    uniform however few the lives.
    """
    places = np.empty(values.shape)
    places.ravel()[_flat(rising_order(values, among))] = np.arange(values.shape[-1], dtype=float)
    places += offset
    places /= np.maximum(among.sum(axis=-1, keepdims=True), _EDGE)
    return places


def chosen_ranks(values: Floats, among: Bools, offset: Floats) -> tuple[Years, Floats]:
    """The chosen lives' flat positions and their ``ranks``, row by row and rising in each."""
    order, counts = rising_order(values, among), among.sum(axis=1)
    steps = np.arange(values.shape[1])
    chosen = steps < counts[:, None]
    places = np.broadcast_to(steps, chosen.shape)[chosen] + offset.take(order[chosen])
    places /= counts.repeat(counts)
    return _flat(order)[chosen], places


def running_count(amounts: NDArray[Any]) -> NDArray[np.int16]:
    """``cumsum`` down each column, a row at a time, which is quicker for wide arrays."""
    total = amounts.astype(np.int16)
    for before, row in pairwise(total):
        row += before
    return total


def autoregressive(shocks: Floats, rho: float) -> Floats:
    """Standard normal paths down each column, with the correlation ``rho`` between rows."""
    paths = shocks * math.sqrt(1 - rho**2)
    paths[0] = shocks[0]
    for before, row in pairwise(paths):
        row += rho * before
    return paths


def mirrored(scores: Floats, lives: int) -> Floats:
    """Each column followed by its negative, so that neighbours' luck cancels."""
    both = np.empty((len(scores), lives))
    both[:, ::2] = scores
    np.negative(scores[:, : lives // 2], out=both[:, 1::2])
    return both


def blend(first: Floats, second: Floats, correlation: float) -> Floats:
    """From two independent standard normals, one with that correlation with the first."""
    blended = math.sqrt(1 - correlation**2) * second
    blended += correlation * first
    return blended


def inside(shares: Floats) -> Floats:
    """Kept off 0 and 1, where a normal score is infinite."""
    return np.minimum(np.maximum(shares, _EDGE), 1 - _EDGE)


def _flat(order: Years) -> Years:
    """Positions within rows become positions in the whole array, in place."""
    if order.ndim == 2:
        order += order.shape[1] * np.arange(len(order))[:, None]
    return order
