"""The parts and charts of the page Track plan."""
