"""The dispatcher's web application, and its API."""
