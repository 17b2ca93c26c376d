"""Plain Python: from a problem to the arrays that the kernels work on, in static equilibrium."""
