"""Names for the array types used in annotations."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

# The precision is left open: the estimator's inner loop runs in single precision.
Floats: TypeAlias = NDArray[Any]
Complexes: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[Any]
