"""What users' files mean: orders, fleets, zones, borders, posts, matrices and routes."""
