"""Plots results with Matplotlib. `plotting.plot` is the entry point."""
