"""From orders and matrices to a Problem, and from a Solution to a Plan."""
