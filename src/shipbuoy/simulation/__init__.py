"""Seas and motions with a known truth."""
