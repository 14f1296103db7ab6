"""Re-exports BadInput from the package eddywalk."""

from eddywalk.errors import BadInput

__all__ = ["BadInput"]
