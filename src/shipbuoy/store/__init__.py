"""The on-board record of motions and estimates."""
