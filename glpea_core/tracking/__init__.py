"""The year as it runs: plan against actual, a rolling horizon, and what-ifs."""
