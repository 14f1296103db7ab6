"""The whole error of a run, from a ladder of coarser and finer ones."""
