"""What a friction brake is asked to do, from the `[duty]` table to speed and power against time.

`kinds`, `profile`, `vehicle` and `friction` are the schema. `braking`, `route` and `blending` give each step its
`motion`, within its `adhesion`. `legs` puts those in order, and `timeline` is the whole. `validity` says where it
leaves what its inputs cover. It may use `inputs` and `analytical`, and knows no geometry.
"""
