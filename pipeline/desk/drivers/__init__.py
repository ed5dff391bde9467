"""The day on the road: drivers' links and marks, breakdowns, and orders that failed."""
