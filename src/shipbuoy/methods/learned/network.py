"""A trained network, run with NumPy alone."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats

Layers = list[Floats]  # each has a row of weights for each input, and a last row of biases


def run(layers: Layers, inputs: Floats) -> tuple[Floats, Floats]:
    """The outputs of a perceptron with sigmoid linear units, and its last hidden layer."""
    for layer in layers[:-1]:
        half = (inputs @ layer[:-1] + layer[-1]) / 2
        inputs = half * (1 + np.tanh(half))
    return inputs @ layers[-1][:-1] + layers[-1][-1], inputs


@dataclass(frozen=True, eq=False)
class Network:
    """All that training leaves.

    Attributes:
        layers: From the features to an answer.
        error_layers: From the last hidden layer to ln of the likely error in each figure.
        error_ends: The 5 % and 95 % points of the errors over those likely ones, shape (2, 3).
        edges: Of the features' bands, in rad/s.
        scales: The usual RAO of each response.
        raos: A sample of the RAOs that it was trained for.
        speeds: The lowest and highest that it was trained for, in m/s.
        durations: The same for the window's length, in s.
        heights: The same for Hs, in m.
        ranges: The lowest and highest of each feature in training, shape (2, features).
        judge_layers: From the features to about 0 for a window like its training, or else 1.
        strangest: That output is seldom above this in training.
    """

    layers: Layers
    error_layers: Layers
    error_ends: Floats
    edges: Floats
    scales: Floats
    raos: Floats
    speeds: Floats
    durations: Floats
    heights: Floats
    ranges: Floats
    judge_layers: Layers
    strangest: Floats

    def intervals(self, hidden: Floats) -> Floats:
        """The ends of the figures' 90 % intervals, counted from them; shape (windows, 2, 3)."""
        likely = np.exp(np.minimum(run(self.error_layers, hidden)[0], 0.5))
        return np.asarray(likely[:, None] * self.error_ends)
