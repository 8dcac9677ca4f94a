"""Learning a ship's real response from her logs; ``docs/calibration.md`` explains it."""
