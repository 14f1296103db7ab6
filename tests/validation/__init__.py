"""Checks against exact solutions and the reference solver. tools/validate runs them in full."""
