"""Figures, tables and pages. Nothing here solves anything."""
