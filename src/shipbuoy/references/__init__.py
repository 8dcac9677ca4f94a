"""Reading outside seas: tables, grids, spectra and shipbuoy's own results."""

import os
import zipfile
from contextlib import ExitStack, suppress

from shipbuoy.errors import InputError
from shipbuoy.references.sea import Reference, as_input_error
from shipbuoy.tables.netcdf import is_netcdf, open_dataset
from shipbuoy.tables.opening import Source, opened


def read_reference(path: str | os.PathLike[str]) -> Reference:
    """The seas in a file of any kind. A NetCDF file stays open, and is read where it is asked."""
    from shipbuoy.references import foreign, table

    name = os.fspath(path)
    with opened(name) as source, as_input_error(name):
        _refuse_unread(source)
        if is_netcdf(name):
            return _netcdf(name) or table.read(source)
        return foreign.read_text(source) or table.read(source)


def _netcdf(name: str) -> Reference | None:
    """None for a plain table."""
    from shipbuoy.references import foreign, grid, results
    from shipbuoy.results.netcdf import holds_estimates

    with ExitStack() as stack:
        dataset = stack.enter_context(open_dataset(name))
        found: Reference
        if holds_estimates(dataset, name) and "start" in dataset:
            found = results.Results(name, dataset)
        elif foreign.is_ndbc(dataset):
            found = grid.Grid(name, foreign.from_ndbc(dataset, name))
        elif grid.recognises(dataset):
            found = grid.Grid(name, dataset)
        else:
            return None
        found.hold(stack.pop_all())
        return found


def _refuse_unread(source: Source) -> None:
    if source.head.startswith(b"GRIB"):
        mend = "Download it as NetCDF, or convert it with grib_to_netcdf of ecCodes."
        raise InputError("is GRIB, which is not read", mend, source.name)
    if source.kind == "xlsx" and source.in_place:
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(source.name) as archive:
            if any(member.endswith(".nc") for member in archive.namelist()):
                mend = "Unpack it, and name the file with the waves."
                raise InputError("is a zip archive of NetCDF files", mend, source.name)
