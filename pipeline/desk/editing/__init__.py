"""Correcting a day's routes by hand, with the referee as the judge."""
