"""Steady eddy currents in three dimensions, in a conductor that turns or slides past magnets or coils.

The field is H = T + T₀ − ∇Ω. The scalar potential Ω holds everywhere, the current's potential T only in the conductor,
and T₀ is that of the coils. So air and iron cost one unknown to a node, where a vector potential would cost three.

`problem` poses it, `elements` has the edge elements, `dissection` orders their unknowns, and `forms` states it in UFL.
`system` assembles those, `solve` iterates on the B-H law and refines, and `solution` reads the field.
"""
