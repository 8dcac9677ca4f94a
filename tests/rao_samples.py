"""One made-up body, written in each RAO format."""

import io
import json
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.io import savemat

from shipbuoy.vessel.conventions import TableConventions
from shipbuoy.vessel.formats import read_rao_file
from shipbuoy.vessel.formats.options import FileOptions
from shipbuoy.vessel.raos.base import MOTIONS, long_wave_limit
from shipbuoy.waves.dispersion import wavenumber

OMEGA = np.array([0.25, 0.5, 1.0])
HALF, ROUND = np.arange(0, 181, 45), np.arange(0, 360, 45)
DEG = np.array([1, 1, 1, *[180 / np.pi] * 3])


def body(omega, degrees, wave_at=(0, 0)):
    """Six motions of a damped surface follower; ``wave_at`` is seen from its motion point."""
    beta = np.radians(degrees)
    motions = [long_wave_limit(name, np.array(omega), beta, None) for name in MOTIONS[:5]]
    motions = np.array([*motions, 0.01 * omega * np.sin(2 * beta)])
    ahead = wavenumber(omega) * (wave_at[0] * np.cos(beta) + wave_at[1] * np.sin(beta))
    return motions / (1 - omega**2 / 2 + 0.4j * omega) * np.exp(1j * ahead)


def pairs(values):
    return [part for value in values for part in (abs(value), np.angle(value, deg=True))]


def row(numbers, between=" "):
    return between.join(f"{number:.7E}" for number in numbers) + "\n"


def veres(title="MOTION TRANSFER FUNCTIONS", counts="1 5 3 6"):
    text = f" {title} - VERES\n\n\n\n\n\n 1025.0 9.81\n 80 19 6\n 5 7\n {counts}\n0 0 0 5 6\n"
    for heading in HALF:
        text += f"{heading}\n"
        for omega in OMEGA:
            values = body(omega, heading + 180) * [-1, -1, 1, -1, -1, 1]
            text += f"{omega}\n"
            text += "".join(f"{n} " + row([v.real, v.imag]) for n, v in enumerate(values, 1))
    return text.encode()


def mss_structure():
    value = np.array([[body(w, -h) * [1, -1, -1, 1, -1, -1] for h in ROUND] for w in OMEGA])
    value = np.stack([value, 0 * value], axis=-1).transpose(2, 0, 1, 3)
    rao = {"amp": np.abs(value), "phase": np.angle(value), "w": OMEGA}
    return {"headings": np.radians(ROUND), "velocities": 0, "motionRAO": rao}


def mat(compressed=False):
    vessel, file = mss_structure(), io.BytesIO()
    for key in ("amp", "phase"):
        cells = np.empty(6, object)
        cells[:] = list(vessel["motionRAO"][key])
        vessel["motionRAO"][key] = cells
    savemat(file, {"other": "text", "vessel": vessel}, do_compression=compressed)
    return b"MATLAB 5.0 MAT-file".ljust(116) + file.getvalue()[116:]


def wamit(ulen=2.0, first=lambda w: 2 * np.pi / w, headings=HALF, scale=1, turn=0, wave_at=(0, 0)):
    text = ""
    for omega in OMEGA:
        for heading in headings:
            values = body(omega, heading, wave_at) * np.repeat([1, ulen], 3) * scale
            for mode, v in enumerate(values, 1):
                text += f"{first(omega):.7E} {heading + turn} {mode} "
                text += row([*pairs([v]), v.real, v.imag])
    return text.encode()


def hydrostar(mode=3, kind="MOTION", speed=0, phases=True):
    text = (
        "# Waterdepth : Inf.\n# Ref.pt incident wave : ( 12.0 1.0)\n"
        f"# Forward speed : {speed} m/s\n# Reference point of body 1: ( 2.0 0.0 -1.0)\n"
        f"# AMP/PHASE\n#RAOTYPE : {kind}\n#COMPONENT : {mode}\n"
        f"#UNIT : {'deg/m' if mode > 3 else 'm/m'}\n#NBHEADING 5\n#HEADING {row(HALF)}#---w(r/s)-\n"
    )
    for omega in OMEGA:
        cells = pairs((body(omega, h, (10, 1)) * DEG)[mode - 1] for h in HALF)
        text += row([omega, *cells[::2], *cells[1::2] * phases])
    return (text + "#ENDFILE\n").encode()


def aqwa():
    text = " * Hydrodynamic Solver Unit System : British: lb, ft [pdl]\n"
    title = "R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY"
    for kind, headings in (("", HALF[:3]), ("", HALF[3:]), ("VEL ", HALF[:1])):
        text += f"1\n * * F O R   S T R U C T U R E   1 * *\n {kind}{title}\n PERIOD FREQ\n ---\n"
        for heading in headings:
            for omega in OMEGA:
                values = (body(omega, heading) * DEG * np.repeat([1, 0.3048], 3)).conj()
                direction = heading if omega == OMEGA[0] else ""
                text += f" {2 * np.pi / omega:.2f} {omega} {direction} "
                text += row(pairs(values * (omega if kind else 1)))
    return text.encode()


def orcaflex(symmetry="xz and yz planes"):
    text = f"""%YAML 1.1
---
General:
  UnitsSystem: SI
VesselTypes:
  - Name: Barge
    RAOResponseUnits: degrees
    RAOWaveUnit: amplitude
    WavesReferredToBy: period (s)
    RAOPhaseConvention: lags
    RAOPhaseUnitsConvention: degrees
    RAOPhaseRelativeToConvention: crest
    SurgePositive: aft
    SwayPositive: port
    HeavePositive: up
    RollPositiveStarboard: down
    PitchPositiveBow: up
    YawPositiveBow: port
    Symmetry: {symmetry}
    Draughts:
      - Name: Loaded
        DisplacementRAOs:
          RAOOrigin: [3, 0, 0]
          PhaseOrigin: [-4, ~, 0]
          RAOs:
"""
    columns = ", ".join(f"RAO{n.title()}{part}" for n in MOTIONS for part in ("Amp", "Phase"))
    for heading in HALF[:3]:
        text += f"{'':12}- RAODirection: {heading}\n{'':14}RAOPeriodOrFreq, {columns}:\n"
        for omega in OMEGA:
            values = (body(omega, heading, (-7, 0)) * DEG * [-1, 1, 1, 1, -1, 1]).conj()
            text += f"{'':16}- [{row([2 * np.pi / omega, *pairs(values)], ', ').strip()}]\n"
        text += f"{'':16}- [Infinity{', 0' * 12}]\n"
    return (text + "...\n").encode()


def capytaine():
    value = np.array([[body(w, h, (-5, 0)).conj() for h in HALF] for w in OMEGA])
    axes = {
        "complex": ["re", "im"],
        "omega": OMEGA,
        "wave_direction": np.radians(HALF),
        "radiating_dof": [name.title() for name in MOTIONS],
    }
    found = {"RAO": (list(axes), [value.real, value.imag]), "rotation_center": ("xyz", [5, 0, 0])}
    with tempfile.TemporaryDirectory() as folder:
        xr.Dataset(found, axes).to_netcdf(path := Path(folder, "raos.nc"), engine="h5netcdf")
        return path.read_bytes()


def bagfeldt():
    text = "Frequency\tHeave\t\tRoll\t\tPitch\t\n"
    for heading in ROUND:
        text += "\t".join([f"{heading} deg."] * 7) + "\n"
        for omega in OMEGA:
            text += row([omega, *(body(omega, heading) * DEG)[2:5].view(float)], "\t")
    return text.encode()


def read(path, raw=None, declared=None, **options):
    if raw is not None:
        path.write_bytes(raw)
    return read_rao_file(path, None, declared or TableConventions(), FileOptions(**options))


def assert_is_body(table, responses=("heave",)):
    np.testing.assert_allclose(table.omega, OMEGA, rtol=1e-6)
    np.testing.assert_allclose(np.degrees(table.headings), ROUND, atol=1e-6)
    truth = np.array([[body(omega, heading) for heading in ROUND] for omega in OMEGA])
    assert set(responses) <= set(table.responses)
    for name, value in table.values.items():
        np.testing.assert_allclose(value[0], truth[..., MOTIONS.index(name)], atol=1e-5)


FILES = {
    "veres": (veres(), {}),
    "json": (json.dumps(mss_structure(), default=np.ndarray.tolist).encode(), {}),
    "wamit": (wamit(), {"ulen_m": 2.0}),
    "hydrostar": (hydrostar(), {}),
    "aqwa": (aqwa(), {}),
    "orcaflex": (orcaflex(), {}),
    "bagfeldt": (bagfeldt(), {"speed_kn": 0.0}),
    "mat": (mat(), {}),
    "packed mat": (mat(compressed=True), {}),
    "capytaine": (capytaine(), {}),
}
TEXTS, QUICK = list(FILES)[:7], list(FILES)[:9]
