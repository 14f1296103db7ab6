"""Estimates the total error of a run, noise and bias, by a refinement study."""
