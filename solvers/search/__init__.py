"""The simulated annealing that our own solvers share, on the Python side of the kernel."""
