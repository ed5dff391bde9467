"""Road networks, and the sources that they are read from."""
