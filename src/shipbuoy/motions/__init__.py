"""Motion logs, their windows, legs and cross-spectra."""
