"""The HTML report of a voyage or a fleet."""
