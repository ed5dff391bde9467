"""OR-Tools' routing solver."""
