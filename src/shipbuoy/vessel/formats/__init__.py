"""Readers of RAO files."""
