"""Long work, in worker processes that the pages watch."""
