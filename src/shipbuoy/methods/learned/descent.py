"""Fitting a perceptron with JAX and Optax."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import jax
import numpy as np
import optax

from shipbuoy.arrays import Floats, Integers
from shipbuoy.methods.learned.network import Layers

# Chosen on the long ships of `benchmarks/learned.py`. Other values near them do as well.
_RATE, _DECAY = 3e-3, 0.1
_BATCH, _LEAST_STEPS = 1024, 40  # the last in each pass over the examples, and while the rate rises
_ROUNDED = 0.1  # the error below which a loss turns from absolute to squared


@dataclass(frozen=True)
class Plan:
    """A network's hidden layers, and its passes over the examples.

    Attributes:
        groups: Outputs, each with a weight. The loss is the weighted sum of each group's distance
            from the truth, which leads to medians. Without groups it is the sum of squares.
    """

    hidden: tuple[int, ...]
    epochs: int
    groups: tuple[tuple[slice, float], ...] = ()


def fit(
    inputs: Floats,
    outputs: Floats,
    plan: Plan,
    rows: Integers | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Layers:
    """Learn from some rows, or all, by AdamW (Loshchilov and Hutter 2019) at a falling rate."""
    rng, rows = np.random.default_rng(0), np.arange(len(inputs)) if rows is None else rows
    batch = min(_BATCH, len(rows) // _LEAST_STEPS)
    steps, sample = len(rows) // batch, rng.choice(rows, 10 * batch)
    centre = inputs[sample].mean(axis=0, dtype=np.float32)
    sizes = (inputs.shape[1], *plan.hidden, outputs.shape[1])
    layers = [
        (rng.standard_normal((m, n), np.float32) / m**0.5, np.zeros(n, np.float32))
        for m, n in pairwise(sizes)
    ]
    layers[-1] = layers[-1][0] / 10, outputs[sample].mean(axis=0, dtype=np.float32)
    optimiser = optax.adamw(
        lambda n: _RATE * jax.numpy.minimum((n + 1) / _LEAST_STEPS, 1 - n / (steps * plan.epochs)),
        weight_decay=_DECAY,
    )

    def step(layers: Any, state: Any, inputs: Any, outputs: Any) -> Any:
        gradient = jax.grad(_loss)(layers, inputs - centre, outputs, plan)
        change, state = optimiser.update(gradient, state, layers)
        return optax.apply_updates(layers, change), state

    state, compiled = jax.jit(optimiser.init)(layers), jax.jit(step)
    for epoch in range(plan.epochs):
        for chosen in rng.permutation(rows)[: steps * batch].reshape(steps, batch):
            layers, state = compiled(layers, state, inputs[chosen], outputs[chosen])
        progress((epoch + 1) / plan.epochs)
    stacked = [np.vstack(layer) for layer in layers]
    stacked[0][-1] -= centre @ stacked[0][:-1]
    return stacked


def _loss(layers: Any, values: Any, outputs: Any, plan: Plan) -> Any:
    for weights, biases in layers[:-1]:
        values = jax.nn.silu(values @ weights + biases)
    squares = (values @ layers[-1][0] + layers[-1][1] - outputs) ** 2
    if not plan.groups:
        return squares.sum(axis=1).mean()
    return sum(
        weight * jax.numpy.sqrt(squares[:, own].sum(axis=1) + _ROUNDED**2).mean()
        for own, weight in plan.groups
    )
