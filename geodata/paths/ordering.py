"""The order in which nodes are contracted."""

from dataclasses import dataclass

import numpy as np

from geodata.paths.inertial_flow import nested_dissection


@dataclass(frozen=True, eq=False)
class Ordering:
    """Any order gives the right paths. One that ranks the narrow passes highest gives them fast."""

    rank: np.ndarray  # by node


def dissect(
    tail: np.ndarray, head: np.ndarray, points: np.ndarray, sizes: np.ndarray | None = None
) -> Ordering:
    """A nested dissection, which sees neither directions nor weights.

    It is METIS's where that is installed, and otherwise our own, by the nodes' `points`.
    METIS keeps its cuts away from nodes with large `sizes`.
    """
    from scipy.sparse import csr_array

    size, apart = len(points), tail != head
    if not apart.any():
        return Ordering(np.arange(size, dtype=np.int32))
    links = csr_array((np.ones(apart.sum(), bool), (tail[apart], head[apart])), (size, size))
    links = links + links.T
    try:
        import pymetis
    except ImportError:
        return Ordering(nested_dissection(links.indptr, links.indices, points))
    whole = pymetis.zero_copy_dtype()
    adjacency = pymetis.CSRAdjacency(links.indptr.astype(whole), links.indices.astype(whole))
    weights = None if sizes is None else sizes.astype(whole)
    options = pymetis.Options(seed=1, niter=2, compress=0)  # more rounds find no better cuts
    _, rank = pymetis.nested_dissection(adjacency, vweights=weights, options=options)
    return Ordering(np.array(rank, np.int32))
