"""Speed, memory and error bars, as ratios to peers in the same run. `benchmarks/run` runs them all."""
