"""Friction of pads and shoes, adhesion of the wheel, and the force that a brake cylinder puts on a shoe."""

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, at_least_one, fraction, not_negative, positive
from brakefem.analytical._constants import KILONEWTON, KM_PER_HOUR, TONNE_FORCE


def karwatzki_friction(speed: ArrayLike, force: ArrayLike) -> Floats:
    """Friction coefficient of a disc brake's pad at the vehicle's `speed` in m/s, pressed on by `force` in N.

    μ = 0.1177·(F + 200)/(F + 80)·(V + 171.18)/(V + 105), F in kN and V in km/h.

    Source: Karwatzki, in Bocîi 1997, which prints 171.8 but tabulates 171.18.
    Range: tabulated there for 0-200 km/h and 20-50 kN.

    >>> print(karwatzki_friction(200 / 3.6, 20e3).round(7))  # Bocîi's table has 0.31512573
    0.3151257
    """
    v, f = not_negative("speed", speed) / KM_PER_HOUR, not_negative("force", force) / KILONEWTON
    return 0.1177 * (f + 200) / (f + 80) * (v + 171.18) / (v + 105)


def iron_shoe_friction(speed: ArrayLike, force: ArrayLike) -> Floats:
    """Friction coefficient of a cast-iron shoe at `speed` in m/s, with `force` in N on that one shoe.

    μ = 0.6·(16K + 100)/(80K + 100)·(V + 100)/(5V + 100), K in tonnes-force and V in km/h.

    Source: Karwatzki's law for iron shoes, quoted second-hand. Range: shoes of the usual size, to about 160 km/h.

    >>> print(iron_shoe_friction(100 / 3.6, 20e3).round(3))
    0.101
    """
    v, k = not_negative("speed", speed) / KM_PER_HOUR, not_negative("force", force) / TONNE_FORCE
    return 0.6 * (16 * k + 100) / (80 * k + 100) * (v + 100) / (5 * v + 100)


def composite_shoe_friction(speed: ArrayLike, force: ArrayLike) -> Floats:
    """Friction coefficient of a composite shoe at `speed` in m/s, with `force` in N on that one shoe.

    μ = 0.44·(K + 20)/(4K + 20)·(V + 150)/(2V + 150), K in tonnes-force and V in km/h.

    Source: the usual companion of the law for iron shoes; unchecked. Range: high-friction (K) blocks, not LL blocks.

    >>> print(composite_shoe_friction(100 / 3.6, 20e3).round(3))
    0.246
    """
    v, k = not_negative("speed", speed) / KM_PER_HOUR, not_negative("force", force) / TONNE_FORCE
    return 0.44 * (k + 20) / (4 * k + 20) * (v + 150) / (2 * v + 150)


def cast_iron_friction(speed: ArrayLike, force: ArrayLike) -> Floats:
    """Bocîi's form for a cast-iron shoe, which reproduces his table. For a real shoe use `iron_shoe_friction`.

    μ = 0.43·(16F + 100)/(32F + 100)·(V + 100)/(6V + 100), F in kN and V in km/h. `speed` is in m/s, `force` in N.
    The formula was probably written for F in tonnes-force. With kN it is some 30 % too low.

    Source: Bocîi 1997, ch. 2-3. Range: tabulated there for 100-200 km/h, at 20 kN.

    >>> print(cast_iron_friction(100 / 3.6, 20e3).round(4))  # Bocîi's table has 0.06972
    0.0697
    """
    v, f = not_negative("speed", speed) / KM_PER_HOUR, not_negative("force", force) / KILONEWTON
    return 0.43 * (16 * f + 100) / (32 * f + 100) * (v + 100) / (6 * v + 100)


def adhesion(speed: ArrayLike) -> Floats:
    """Adhesion coefficient of wheel on rail at `speed` in m/s: 7.5/(V + 44) + 0.161, V in km/h.

    Source: Curtius and Kniffler, in Bocîi 1997. Range: dry rail; tabulated there for 0-200 km/h.

    >>> print(adhesion(200 / 3.6).round(5))  # Bocîi's table has 0.191737
    0.19174
    """
    return 7.5 / (not_negative("speed", speed) / KM_PER_HOUR + 44) + 0.161


def shoe_force(
    pressure: ArrayLike,
    *,
    cylinder_diameter: ArrayLike,
    spring_force: ArrayLike,
    lever_ratio: ArrayLike,
    efficiency: ArrayLike,
    shoes: ArrayLike,
) -> Floats:
    """Force in N on each of the `shoes` that one cylinder works: (p·πd²/4 − spring)·ratio·efficiency/shoes.

    `pressure` is the gauge pressure in Pa. The force is zero until the piston overcomes its return spring.

    Source: Bocîi 1997, ch. 2-3. Range: rigid rigging at rest.

    >>> rigging = dict(cylinder_diameter=0.254, spring_force=1500, lever_ratio=10, efficiency=0.9, shoes=4)
    >>> print(shoe_force(3.8e5, **rigging).round(1))  # Bocîi has 3994.85 daN
    39948.5
    """
    piston = not_negative("pressure", pressure) * np.pi / 4 * positive("cylinder_diameter", cylinder_diameter) ** 2
    rod = np.maximum(piston - not_negative("spring_force", spring_force), 0)
    leverage = positive("lever_ratio", lever_ratio) * fraction("efficiency", efficiency)
    return rod * leverage / at_least_one("shoes", shoes)
