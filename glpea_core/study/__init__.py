"""Compare algorithms: measures, statistical tests, and studies of many runs."""
