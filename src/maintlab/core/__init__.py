"""Internals that every layer shares: errors, checks, limits and table display."""
