"""Running on board: inputs, the recorder, the estimator, the API and the page."""
