"""A first workspace on the built-in Brazil, from the few things that only its user knows."""
