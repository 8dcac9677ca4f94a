"""The likelihood as a toolkit: all that code outside this package may use of its insides.

`check` and `calibrate` fit windows under other vessels than the user's, and read the fits.
`train` draws seas from the prior.
"""

from shipbuoy.methods.likelihood import climate, freeform
from shipbuoy.methods.likelihood.detail import fit_detail
from shipbuoy.methods.likelihood.fit import USUAL_WIDTHS, Fit, descend
from shipbuoy.methods.likelihood.model import NUGGET, Model
from shipbuoy.methods.likelihood.prior import Group
from shipbuoy.methods.likelihood.rao_error import band_stiffness
from shipbuoy.methods.likelihood.search import search
from shipbuoy.methods.likelihood.starts import Dictionary
from shipbuoy.methods.likelihood.system import (
    DIRECTION,
    LOG_HS,
    LOG_PEAK,
    mirror_systems,
    start_system,
)
from shipbuoy.methods.likelihood.systems_posterior import readings
from shipbuoy.methods.likelihood.verdict import bend, calm_height, misfit
from shipbuoy.methods.likelihood.wishart import pack, unpack

__all__ = [
    "DIRECTION",
    "LOG_HS",
    "LOG_PEAK",
    "NUGGET",
    "USUAL_WIDTHS",
    "Dictionary",
    "Fit",
    "Group",
    "Model",
    "band_stiffness",
    "bend",
    "calm_height",
    "climate",
    "descend",
    "fit_detail",
    "freeform",
    "mirror_systems",
    "misfit",
    "pack",
    "readings",
    "search",
    "start_system",
    "unpack",
]
