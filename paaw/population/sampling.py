"""Random draws that are spread evenly, so that a small sample has little noise."""

import math
from itertools import pairwise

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
    both[:, 1::2] = -scores[:, : lives // 2]
    return both


def blend(first: Floats, second: Floats, correlation: float) -> Floats:
    """From two independent standard normals, one with that correlation with the first."""
    return correlation * first + math.sqrt(1 - correlation**2) * second


def inside(shares: Floats) -> Floats:
    """Kept off 0 and 1, where a normal score is infinite."""
    return np.clip(shares, _EDGE, 1 - _EDGE)
