"""What a friction brake is asked to do, from the `[duty]` table to speed and power against time.

`kinds`, `profile`, `vehicle`, `cylinder` and `friction` are the schema. `braking`, `by_force`, `route` and `blending`
give each step its `motion`, within its `adhesion`. `legs` puts those in order, and `timeline` is the whole. `named`
reads the results of its steps, and `validity` says where it leaves what its inputs cover.

A `train` has the same legs. `by_force` or `sharing` says what each of its brakes takes in them.

A profile reads its `channels` from the `columns` of a file, or builds its speed from a `line`. `travel` turns position
into time, `slope` and `load` check the readings against mechanics, and `remarks` says what was done.

It may use `inputs`, `materials` and `analytical`, and knows no geometry.
"""
