"""The parts of bench/scaling."""
