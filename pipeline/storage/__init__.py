"""The cache, and writes that readers see whole or not at all."""
