"""What a friction brake is asked to do, from the `[duty]` table to speed and power against time.

`kinds`, `profile`, `vehicle` and `friction` are the schema. `braking`, `route` and `blending` give each step its
`motion`, within its `adhesion`. `legs` puts those in order, and `timeline` is the whole. `validity` says where it
leaves what its inputs cover.

A profile reads its `channels` from the `columns` of a file, or builds its speed from a `line`. `travel` turns position
into time, `slope` and `load` check the readings against mechanics, and `remarks` says what was done.

It may use `inputs` and `analytical`, and knows no geometry.
"""
