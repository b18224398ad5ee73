"""Agencies' bulletins as plain tables."""
