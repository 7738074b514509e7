"""Random draws that are spread evenly, so that a small sample has little noise."""

import math

import numpy as np
from numpy.typing import NDArray

from paaw.law.series import Floats

Bools = NDArray[np.bool_]

_EDGE = 1e-9


def stratified(random: np.random.Generator, lives: int) -> Floats:
    """One uniform draw from each of ``lives`` equal slices, rising."""
    return inside((np.arange(lives) + random.random(lives)) / max(lives, 1))


def lattice(random: np.random.Generator, lives: int, prime: int) -> Floats:
    """Uniform draws that are even over any run of neighbours, and against another prime's."""
    return inside((random.random() + np.arange(lives) * math.sqrt(prime)) % 1)


def ranks(values: Floats, among: Bools, offset: Floats) -> Floats:
    """Each life's place from 0 to 1 among the chosen lives of its row; the others are above 1.

    ``offset`` is a uniform draw that puts a life within its slice, so that the places are
    uniform however few the lives.
    """
    order = np.argsort(np.where(among, values, np.inf), axis=-1)
    places = np.empty(values.shape)
    np.put_along_axis(places, order, np.arange(values.shape[-1], dtype=np.float64), axis=-1)
    places += offset
    places /= np.maximum(among.sum(axis=-1, keepdims=True), _EDGE)
    return places


def autoregressive(random: np.random.Generator, shape: tuple[int, int], rho: float) -> Floats:
    """Standard normal paths down each column, with the correlation ``rho`` between rows."""
    paths = random.standard_normal(shape)
    paths[1:] *= math.sqrt(1 - rho**2)
    for row in range(1, len(paths)):
        paths[row] += rho * paths[row - 1]
    return paths


def blend(first: Floats, second: Floats, correlation: float) -> Floats:
    """From two independent standard normals, one with that correlation with the first."""
    return correlation * first + math.sqrt(1 - correlation**2) * second


def inside(shares: Floats) -> Floats:
    """Kept off 0 and 1, where a normal score is infinite."""
    return np.clip(shares, _EDGE, 1 - _EDGE)
