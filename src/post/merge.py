from eddywalk.merging import pool_into as merge

__all__ = ["merge"]
