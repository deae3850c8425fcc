"""What the solvers share: the linear solver, time steps, compiling, measures and refinement."""
