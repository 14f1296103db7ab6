from eddywalk.errors import BadInput

__all__ = ["BadInput"]
