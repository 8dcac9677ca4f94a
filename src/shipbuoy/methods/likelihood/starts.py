"""Starting points, from a coarse dictionary of periods and directions."""

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS
from shipbuoy.methods.likelihood import system, wishart
from shipbuoy.methods.likelihood.fit import Fit
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS
from shipbuoy.waves.shapes import jonswap

_PEAKS = TAU / np.geomspace(21, 3, 17)
_SPECTRA = np.array([jonswap(CELL_OMEGA, 1, TAU / peak, 2) * CELL_WIDTHS for peak in _PEAKS])
_HIGHEST = BREAKING_STEEPNESS * TAU * GRAVITY / _PEAKS**2  # Hs
_BLUNT_NUGGET = 8  # chosen; times the fit's, so that entries between the grid's points still match


class Dictionary:
    """The spectra of wave systems with Hs = 1 m, on a grid of peak frequency and direction."""

    def __init__(self, model: Model, s: float = 10.0, step_deg: int = 20) -> None:
        self._model, self._s = model, s
        self._directions = np.radians(np.arange(0, 360, step_deg))
        self._highest = np.repeat(_HIGHEST, len(self._directions))
        factors = model.rao_error.factors(model.rao_error.prior.mean)
        self._entries = np.concatenate(  # (bands, n², entries)
            [
                leg.leaked(factors.packed(leg.separable(_SPECTRA, self._spreadings)))
                for leg in model.legs
            ]
        )

    def _spreadings(self, wave_from: Floats) -> Floats:
        offset = wave_from - self._directions[:, None]
        return np.asarray(np.maximum(((1 + np.cos(offset)) / 2) ** self._s, 1e-7))

    def first_systems(self, count: int) -> list[Floats]:
        """The likeliest single systems, no two of them alike."""
        return [x for _, x in self.scored_systems(count)]

    def scored_systems(self, count: int, like: Model | None = None) -> list[tuple[float, Floats]]:
        """The same, each with its rough log-likelihood; ``like`` has other measured spectra."""
        model, n = like or self._model, self._model.count
        nugget = model.nugget * _BLUNT_NUGGET
        floor = (model.background.spectra(model.background.start)[0] + nugget).astype(np.float32)
        measured = model.measured + nugget
        power = model.measured[:, :n]
        width = np.tile(np.diff(model.edges), len(model.legs))[:, None]
        share = width / (width * power).sum(axis=0).clip(1e-30)
        matched = n / np.tensordot(share.astype(np.float32), self._entries[:, :n], 2).clip(1e-30)
        entries = self._entries.swapaxes(0, 1)
        levels = np.minimum(matched * np.array([[0.4], [1.2]]), self._highest**2).astype(np.float32)
        costs = np.array(
            [
                model.weights
                @ wishart.costs(entries * level + floor.T[..., None], measured.T[..., None])
                for level in levels
            ]
        )
        best = np.argmin(costs, axis=0), np.arange(costs.shape[1])
        return self._peaks(-costs[best], levels[best], count)

    def further_systems(self, fit: Fit, count: int) -> list[tuple[float, Floats]]:
        """The systems that would add most to a fit, each with the nats that it promises.

        This is a score test, which lets the fitted parameters give way to the newcomer.
        """
        whitened = fit.likelihood.whitening.swapaxes(1, 2) @ self._entries
        entries = whitened.reshape(-1, whitened.shape[2]).T.astype(float)
        overlap = entries @ fit.likelihood.jacobian.T
        yielding = overlap @ fit.covariance
        score = entries @ fit.likelihood.residual.ravel() + yielding @ fit.slopes[0]
        own = np.einsum("ek,ek->e", entries, entries)
        information = np.maximum(own - np.einsum("ep,ep->e", yielding, overlap), 1e-3 * own + 1e-30)
        level = np.clip(score / information, 1e-8, (0.8 * self._highest) ** 2)
        return self._peaks(level * score - level**2 * information / 2, level, count)

    def _peaks(self, merit: Floats, levels: Floats, count: int) -> list[tuple[float, Floats]]:
        """The best entries; each takes its neighbours on the grid out of the running."""
        merit = np.nan_to_num(merit, nan=-np.inf).reshape(len(_PEAKS), -1).astype(float)
        found = []
        for _ in range(count):
            entry = int(np.argmax(merit))
            peak, direction = divmod(entry, len(self._directions))
            hs = max(float(np.sqrt(levels[entry])), 1e-3)
            start = system.start_system(hs, _PEAKS[peak], self._directions[direction])
            start[system.LOG_S] = np.log(1.2 * self._s)
            found.append((float(merit.flat[entry]), start))
            near = np.arange(direction - 2, direction + 3) % len(self._directions)
            merit[max(peak - 2, 0) : peak + 3, near] = -np.inf
        return found
