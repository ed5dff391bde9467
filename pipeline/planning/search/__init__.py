"""From a start to the best solution: running the solvers, and comparing what they find."""
