"""The performance studies behind bench/scaling and bench/speed."""
