"""How a pad or shoe and the disc or wheel under it share the friction heat. Every share is the pad's."""

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, fraction, positive


def effusivity_share(
    pad_effusivity: ArrayLike, body_effusivity: ArrayLike, *, finite_shoe_factor: ArrayLike = 1.0
) -> Floats:
    """The pad's or shoe's share of the heat, e_pad/(e_pad + f·e_body), when it covers the whole face.

    The disc or wheel takes the rest. The factor f of `finite_shoe_factor` allows for a shoe that heats through.

    Source: Ehlers, in Bocîi 1997 §4.1. Range: perfect contact, and a thick disc or wheel.

    >>> print(effusivity_share(3000, 12_000))
    0.2
    """
    pad, body = positive("pad_effusivity", pad_effusivity), positive("body_effusivity", body_effusivity)
    return pad / (pad + positive("finite_shoe_factor", finite_shoe_factor) * body)


def overlap_share(pad_effusivity: ArrayLike, body_effusivity: ArrayLike, coverage: ArrayLike = 1.0) -> Floats:
    """The pad's or shoe's share of the heat, K·e_pad/(K·e_pad + e_body), when it covers the part K of the track.

    Source: Galai 1999. Range: perfect contact, two thick bodies, and many turns during the stop.

    >>> print(overlap_share(11_905, 12_729, coverage=0.255).round(2))  # Galai's iron shoes on a steel wheel
    0.19
    """
    pad = fraction("coverage", coverage) * positive("pad_effusivity", pad_effusivity)
    return pad / (pad + positive("body_effusivity", body_effusivity))


def finite_shoe_factor(fourier: ArrayLike) -> Floats:
    """The face temperature of a shoe with an insulated back over that of a half-space, both averaged over a stop.

    `fourier` is the shoe's Fourier number at the end of the stop. This is the exact ratio that
    `ehlers_shoe_factor` approximates.

    Source: the slab's series (Galai 1999) under a linearly falling flux. Range: any Fourier number.

    >>> print(finite_shoe_factor([0.01, 100]).round(2))
    [1.   7.42]
    """
    given = positive("fourier", fourier)
    untouched = 0.03  # below it the back changes the ratio by less than exp(−1/0.03)
    fo = np.maximum(given, untouched)
    decay = fo[..., None] * (np.pi * np.arange(1, 13)) ** 2
    transient = 2 * fo * (np.exp(-decay) * (decay**-2 + decay**-3)).sum(axis=-1)
    slab = fo / 3 + 1 / 6 - 2 / (945 * fo**2) + transient
    return np.where(given > untouched, slab * 5 / 4 * np.sqrt(np.pi / fo), 1.0)[()]


def ehlers_shoe_factor(fourier: ArrayLike) -> Floats:
    """The finite-shoe correction as printed: f = 5√π/(12√Fo)·(Fo + 1/2 + 1/(15·Fo)).

    Source: Ehlers, in Bocîi 1997 §4.1. Range: Fo above 1, where it is at most 5 % high. It is an expansion for
    large Fo and grows without bound for a thick shoe, whose true factor is 1: prefer `finite_shoe_factor`.

    >>> print(ehlers_shoe_factor([0.01, 100]).round(2))
    [53.    7.42]
    """
    fo = positive("fourier", fourier)
    return 5 / 12 * np.sqrt(np.pi / fo) * (fo + 1 / 2 + 1 / (15 * fo))
