"""Tables in time, as loggers save them. It may use tables and curves.

`read` gives one channel, from its `times` and its `readings`, and `clock` gives the logs of a case one zero. `along`
gives one against position. `fit` finds the curve under a channel, from its `noise` and by a `polyline`.
"""
