"""Users' units become the solvers' whole numbers here, and nowhere else."""

from pipeline.planning.formulation.problem import formulate
from pipeline.planning.formulation.units import cost_scale, load_scales, price

__all__ = ["cost_scale", "formulate", "load_scales", "price"]
