"""The information that one window holds on the ship, once its own unknown sea is integrated out."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation.forward import BANDS, CELL_BETA, CELL_OMEGA
from shipbuoy.methods.likelihood.fitting import Fit, Model, band_stiffness, pack, unpack
from shipbuoy.trust.calibration.unknowns import Unknowns
from shipbuoy.vessel.calibration import TERMS, terms
from shipbuoy.vessel.inertial import order_of
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.dispersion import encounter_frequency


@dataclass(frozen=True, eq=False)
class WindowInformation:
    """A quadratic cost in the change of the unknowns, and the change's effect on ln Hs."""

    gradient: Floats
    curvature: Floats
    hs_slopes: Floats


def window_information(
    fit: Fit, widths: Floats, slopes: Floats, readings: Floats, residuals: Floats, sd: Floats
) -> WindowInformation:
    """The Schur complement of a window's own parameters.

    Args:
        fit: The window's fit.
        widths: The prior widths for what the calibration leaves to each window.
        slopes: The whitened spectra's derivatives by the unknowns.
        readings: Derivatives of ln Hs, ln Tp and the direction by the fit's parameters.
        residuals: The reference less the fit in those three.
        sd: Of the reference's errors; infinite where there is none.
    """
    gradient, curvature = fit.quadratic(widths)
    cross = fit.likelihood.jacobian @ slopes.T
    hs_slopes = -np.linalg.solve(curvature, readings[0]) @ cross
    rows = readings / sd[:, None]
    sensitivity = np.linalg.solve(curvature + rows.T @ rows, cross)
    return WindowInformation(
        -slopes @ fit.likelihood.residual.ravel()
        - (gradient - residuals / sd @ rows) @ sensitivity,
        slopes @ slopes.T - cross.T @ sensitivity,
        hs_slopes,
    )


def spectra_slopes(fit: Fit, vessel: Vessel, unknowns: Unknowns) -> Floats:
    """The derivatives of a window's whitened spectra by the unknowns.

    Each unknown changes the vector of responses H by a matrix, dH = A·H, so that dM = AM + MAᴴ.
    """
    model = fit.model
    present = [unknowns.responses.index(name) for name in model.motions]
    own = np.array([np.diag(row) for row in np.eye(model.count)])
    logging = _logging(vessel, model)[:, :, None]
    levers = np.eye(model.count)
    for name in model.motions:
        for angle, arm in vessel.levers(name).items():
            levers += arm * _lever(model.motions, name, angle)
    sensor = logging * levers
    back = np.linalg.inv(sensor)
    at_point = dict(zip(model.motions, sensor @ own[:, None] @ back, strict=True))
    at_sensor = dict(zip(model.motions, own[:, None], strict=True))
    nothing = np.zeros(sensor.shape, complex)

    by_curve = np.tensordot(unknowns.actions[:, present], sensor @ own[:, None] @ back, 1)
    curves = by_curve[:, None] @ _parts(fit, vessel, unknowns)

    nodes = unknowns.peak_nodes
    peak = [
        part * np.interp(model.bands, nodes, hat)[:, None, None] * at_point.get("roll", nothing)
        for part in (1, 1j)
        for hat in np.eye(len(nodes))[1:-1]
    ]
    frequencies, dampings = [], []
    fitted = unknowns.nominal | model.rao_error.fitted_resonances(fit.x[model.rao])
    for name in unknowns.nominal:
        resonance = fitted[name]
        slopes = band_stiffness(np.array([resonance.omega]), np.array([resonance.damping]))[1]
        by_frequency, by_damping = -slopes[:, 0, np.searchsorted(BANDS, model.bands - 1e-9)]
        frequencies.append(by_frequency[:, None, None] * at_point.get(name, nothing))
        dampings.append(by_damping[:, None, None] * at_point.get(name, nothing))
    delays = [
        -1j * model.bands[:, None, None] * at_sensor.get(name, nothing)
        for name in unknowns.responses
    ]
    shifts = [
        (sign * logging * _lever(model.motions, "heave", angle)) @ back
        for angle, sign in (("pitch", -1), ("roll", 1))
    ]
    others = np.array([*peak, *frequencies, *dampings, *delays, *shifts])
    others = others @ unpack(fit.likelihood.waves)

    halves = np.concatenate([curves.reshape(-1, *sensor.shape), others])
    packed = 2 * pack(halves)  # packing keeps the Hermitian part
    whitened = packed.transpose(1, 0, 2) @ fit.likelihood.whitening
    return np.asarray(whitened.transpose(1, 0, 2).reshape(len(halves), -1) * unknowns.sd[:, None])


def _lever(motions: tuple[str, ...], name: str, angle: str) -> Floats:
    """The matrix that adds one metre times an angle to a motion."""
    matrix = np.zeros((len(motions),) * 2)
    if name in motions and angle in motions:
        matrix[motions.index(name), motions.index(angle)] = 1
    return matrix


def _logging(vessel: Vessel, model: Model) -> Complexes:
    """For each band, the factors from the motions at the sensor to the scaled responses."""
    rate = 1j * model.bands[:, None]
    logged = np.transpose([vessel.as_logged(name, model.bands) for name in model.responses])
    orders = [order_of(name) for name in model.responses]
    return np.asarray(logged * rate**orders / model.scales)


def _parts(fit: Fit, vessel: Vessel, unknowns: Unknowns) -> Complexes:
    """The spectra of the sea weighted by each curve and term: (curves, terms, bands, n, n)."""
    model = fit.model
    factors = model.rao_error.factors(fit.x[model.rao])
    profiles = model.profiles(fit.x)
    is_phase = np.abs(unknowns.actions.imag).sum(axis=1) > 0
    by_leg = []
    for leg in model.legs:
        shape = (len(is_phase), len(TERMS), *factors.gains.shape[1:])
        parts = np.zeros(shape, np.complex64)
        for view in leg.views:
            sea = view.weighted(np.sum([p.cells(view.wave_from)[0] for p in profiles], axis=0))
            seas = sea * terms(view.speed, CELL_BETA)[:, None]
            # The kernel conjugates the waves that she overtakes, and with them their phase.
            omega_e = encounter_frequency(CELL_OMEGA[:, None], CELL_BETA, view.speed, vessel.depth)
            for chosen, weights in ((~is_phase, seas), (is_phase, seas * np.sign(omega_e))):
                by_frequency = view.kernel.by_frequency(weights) * factors.gains
                parts[chosen] += np.tensordot(unknowns.cell_curves[chosen], by_frequency, (1, 1))
        by_leg.append(leg.leaked(factors.packed(parts.reshape(-1, *shape[2:]))))
    matrices = unpack(np.concatenate(by_leg).transpose(2, 0, 1))
    return matrices.reshape(len(is_phase), len(TERMS), *matrices.shape[1:])
