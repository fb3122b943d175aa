"""Algorithm 2 of Mak and Joseph: the C_q-centre by accelerated gradient descent.

This is the algorithm as printed, for teaching and as a reference. The solver finds the same
point much faster with `kernels.clustering.centres`.
"""

import numpy as np
from scipy.spatial.distance import cdist

from minimax.arrays import Floats


def cq_centre(points: Floats, q: float, tolerance: float = 1e-9, limit: int = 100_000) -> Floats:
    """The point z that minimises Σ ‖z − zᵢ‖^q, for q ≥ 2."""
    mean = points.mean(axis=0)
    apart = cdist(points, points)
    if q == 2 or not apart.any():
        return mean
    # In units of the diameter, no power overflows.
    scale = apart.max()
    points = (points - mean) / scale
    # Theorem 2's bound needs q ≥ 4. Below that, q − 1 bounds the curvature.
    beta = q - 1
    if q >= 4:
        beta *= ((apart / scale) ** (q - 2)).mean(axis=1).max()
    z = u = np.zeros_like(mean)
    weight = 1.0
    for _ in range(limit):
        offsets = z - points
        gradient = np.linalg.norm(offsets, axis=1) ** (q - 2) @ offsets / len(points)
        next_weight = (1 + np.sqrt(1 + 4 * weight**2)) / 2
        gamma = (1 - weight) / next_weight
        next_u = z - gradient / beta
        next_z = (1 - gamma) * next_u + gamma * u
        step = np.linalg.norm(next_z - z)
        z, u, weight = next_z, next_u, next_weight
        if step < tolerance:
            break
    return mean + scale * z
