"""Re-exports the reader of result files from the package eddywalk."""

from eddywalk.result import Result

__all__ = ["Result"]
