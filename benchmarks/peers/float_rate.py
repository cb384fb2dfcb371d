"""Loads a list of edges, and guesses the rate of its Metropolis weights with SciPy. It proves nothing."""

import os
import sys

# As exactsym does. Idle threads would only add to this script's processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

ends = np.loadtxt(sys.argv[1], dtype=np.int64)
first, second = ends.T
degrees = np.bincount(ends.ravel())
size = len(degrees)
upper = sparse.csr_array(
    (1 / (1 + np.maximum(degrees[first], degrees[second])), (first, second)), (size, size)
)
links = upper + upper.T
matrix = (links + sparse.diags_array(1 - links.sum(1))).tocsr()
start = np.random.default_rng(0).random(size)
# A loose tolerance: SciPy's default takes about twice as long.
print(min(abs(eigsh(matrix, k=2, v0=start, tol=1e-6, return_eigenvectors=False))))
