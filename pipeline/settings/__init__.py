"""divisa.toml, one module to a subject."""
