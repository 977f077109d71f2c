"""Reproduce and audit papers that solve epidemic ODE models."""
