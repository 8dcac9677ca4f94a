"""Whether a ship's RAOs and sensors can be trusted, and making them so."""
