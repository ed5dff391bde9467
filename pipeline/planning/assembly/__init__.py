"""Puts the best accepted solution back on the roads, as a Plan."""

from pipeline.planning.assembly.assembler import Assembler
from pipeline.planning.assembly.consistency import inconsistencies

__all__ = ["Assembler", "inconsistencies"]
