"""The rules and the driver's clock, in plain Python."""
