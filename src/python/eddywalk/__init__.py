"""The tools that work on result files: eddywalk-plot, eddywalk-compare and eddywalk-merge."""
