"""Runs NetSSE 2.2 on logs that arrive on standard input, in an environment of its own.

NetSSE is GPL and needs Python 3.12, so `compare.py` starts this script with another interpreter:

    python3.12 -m venv netsse-env && netsse-env/bin/pip install netsse==2.2
    python benchmarks/compare.py --netsse netsse-env/bin/python

A request is a JSON object with the motions, their RAO amplitudes and a list of settings. The
answer has Hs, Tp, β and the processor time for each setting.
"""

import contextlib
import io
import json
import sys
import time

import numpy as np
from scipy.signal import csd

with contextlib.redirect_stdout(sys.stderr):  # it prints a banner
    from netsse.analys.sawb import specres

PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


def answer(request, setting):
    began = time.process_time()
    motions, rate = np.array(request["motions"]), request["rate"]
    size = round(setting["segment_s"] * rate)
    spectra = [csd(motions[j], motions[i], rate, nperseg=size) for i, j in PAIRS]
    omega = 2 * np.pi * spectra[0][0]
    band = (omega > 0.2) & (omega < setting["top"])
    matrix = np.transpose([values[band] / (2 * np.pi) for _, values in spectra])
    raos = [np.interp(omega[band], request["omega"], row) for rao in request["raos"] for row in rao]
    with contextlib.redirect_stdout(io.StringIO()):
        spectrum, beta, _ = specres(
            matrix, np.transpose(raos), omega[band], np.array(request["headings"]), setting["opt"]
        )
    spectrum = np.nan_to_num(np.real(spectrum))
    return {
        "hs": 4 * float(np.sqrt(max(np.trapezoid(spectrum, omega[band]), 0))),
        "tp": 2 * np.pi / float(omega[band][np.argmax(spectrum)]),
        "beta": float(beta),
        "seconds": time.process_time() - began,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps([answer(request, setting) for setting in request["settings"]]), flush=True)
