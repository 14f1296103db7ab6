from eddywalk.result import Result

__all__ = ["Result"]
