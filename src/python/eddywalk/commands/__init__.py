"""The commands, each a thin client of the package."""
