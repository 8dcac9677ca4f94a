"""The sea state from a ship's own measured motions."""
