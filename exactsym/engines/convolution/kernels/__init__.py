"""The loops that are compiled. Only `native` imports them, and only when its cache is cold.

Arrays arrive as bare pointers, so nothing here checks an index. Every number is a non-negative `int64`.
A numerator is a column of 62-bit limbs, least first: limb `l` of element `g` is `values[l * order + g]`.
Each kernel does its items from `first` to `last`; a long one returns early once `stop[0]` is set.
"""

from exactsym.engines.convolution.kernels.convolution import convolve
from exactsym.engines.convolution.kernels.scans import extremes, logarithms, moments
from exactsym.engines.convolution.kernels.supports import spread

__all__ = ["convolve", "extremes", "logarithms", "moments", "spread"]
