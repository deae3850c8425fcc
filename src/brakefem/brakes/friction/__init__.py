"""One sequence for every rotor that a lining rubs: heat, contact, stress, results.

A disc, a wheel or a drum is a `rotor.Rotor`, which gives its shape, its cooling and its formulas. `kind.RotorBrake`
makes a kind of brake of that. No rotor is imported here.

    solve       the sequence
    pose        the heat problem; `heat` solves it through the duty, with `fade`, and `periodic` finds the settled cycle
    bands/      the contact pressure, where it is solved; `stability` estimates whether even contact would last
    rotating/   the flash under the linings
    stress      the stress after the heat
    results     the numbers; `comparisons` sets the `formulas` beside them
    report      the words and charts, which only read those numbers
"""
