"""Motion that no wave made.

Each response has a slow part (steering, wind, squat), a broad skirt and white noise. Slow heave
and trim may be coherent. Without this, real logs pass for steep following seas.
"""

import math

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.forward import pairs
from shipbuoy.methods.likelihood.prior import Group, Prior
from shipbuoy.vessel.inertial import order_of

# The corners and sizes are chosen to resemble the logs of the Nathaniel B. Palmer.
_SLOW_CORNER, _BROAD_CORNER = 0.25, 1.4  # rad/s
_CORNER_AREA = math.pi / math.sqrt(8)  # ∫ 1/(1 + x⁴) dx

# The usual rms of the slow part, in m and rad; for any other response, a share of its own rms.
_SLOW_RMS = {
    "heave": 0.03,
    "roll": math.radians(0.2),
    "pitch": math.radians(0.04),
    "yaw": math.radians(0.5),
    "surge": 0.15,
    "sway": 0.15,
}
_SLOW_SHARE, _BROAD_SHARE = 0.05, 0.025
_OFTEN = 1.6  # times the usual rms


class Background:
    """Parameters: ln of the slow, broad and white densities and of the slow corner, each for
    every response; then the complex coherence of slow heave and trim."""

    def __init__(
        self, responses: tuple[str, ...], scales: Floats, bands: Floats, power: Floats, rms: Floats
    ) -> None:
        """``power`` is measured, with shape (bands, responses); it and ``rms`` are scaled."""
        self._count = count = len(responses)
        self._quartic = bands**4
        # A rate or an acceleration has its motion's skirt, differentiated.
        orders = np.array([order_of(name) for name in responses])
        self._shapes = np.ones((4, count, len(bands)))
        self._shapes[1] = bands ** (2 * orders[:, None]) / (1 + (bands / _BROAD_CORNER) ** 4)
        self._places = np.arange(4 * count) % count, np.arange(4 * count)
        self._coherent = None
        if "heave" in responses and "pitch" in responses:
            i, j = sorted((responses.index("heave"), responses.index("pitch")))
            pair = list(zip(*pairs(count), strict=True)).index((i, j))
            self._coherent = (i, j, slice(2 * pair - count, 2 * pair - count + 2))

        slow_rms = [
            _SLOW_RMS[name] / scale if name in _SLOW_RMS else _SLOW_SHARE * own
            for name, scale, own in zip(responses, scales, rms, strict=True)
        ]
        slow = np.square(slow_rms) / (_SLOW_CORNER * _CORNER_AREA)
        # The power that steering and wind often make, whatever the waves; shape (bands, responses).
        self.ordinary = _OFTEN**2 * slow / (1 + (bands[:, None] / _SLOW_CORNER) ** 4)
        broad = (_BROAD_SHARE * rms) ** 2 / (_BROAD_CORNER * _CORNER_AREA)
        white = np.quantile(power, 0.05, axis=0)
        slowest = bands < bands.min() + 0.05
        shape = 1 / (1 + (bands[slowest, None] / _SLOW_CORNER) ** 4)
        lowest = (power[slowest] / shape).mean(axis=0)
        usual = np.sqrt(slow * np.minimum(slow, lowest))
        self.prior = Prior.of(
            *[(math.log(level), 3.0, 1.5, Group.FIXED) for level in usual],
            *[(math.log(level), 2.2, 1.5, Group.FIXED) for level in np.maximum(broad, white)],
            *[(math.log(level), 2.0, 1.5, Group.FIXED) for level in white],
            *[(math.log(_SLOW_CORNER), 0.4, 0.3, Group.FIXED)] * count,
            *[(0.0, 1.5, 1.0, Group.FIXED)] * 2,
        )
        self.start = self.prior.mean.copy()
        self.start[:count] = np.log(np.minimum(lowest, 20 * slow))

    def spectra(self, x: Floats) -> tuple[Floats, Floats]:
        """The packed matrices, shape (bands, n²), and their derivatives (bands, n², parameters)."""
        count = self._count
        levels = np.exp(x[:-2]).reshape(4, count, 1)
        falling = 1 / (1 + self._quartic / levels[3] ** 4)
        by_corner = 4 - 4 * falling
        parts = levels * self._shapes  # (kinds, responses, bands)
        slow = parts[0] = levels[0] * falling
        parts[3] = slow * by_corner
        value = np.zeros((count**2, len(self._quartic)))
        value[:count] = slow + parts[1] + parts[2]
        slopes = np.zeros((count**2, len(x), len(self._quartic)), np.float32)
        slopes[self._places] = parts.reshape(4 * count, -1)
        if self._coherent is not None:
            i, j, cross = self._coherent
            norm = math.sqrt(1 + x[-2:] @ x[-2:])
            coherence = x[-2:, None] / norm
            full = np.sqrt(2 * slow[i] * slow[j])
            value[cross] = full * coherence
            half = value[cross] / 2
            for index in (i, j):
                slopes[cross, index], slopes[cross, 3 * count + index] = (
                    half,
                    half * by_corner[index],
                )
            slopes[cross, -2:] = ((np.eye(2) - coherence * coherence.T) / norm)[:, :, None] * full
        return value.T, slopes.transpose(2, 0, 1)
