"""Re-exports the merging of results from the package eddywalk."""

from eddywalk.merging import merge_files as merge

__all__ = ["merge"]
