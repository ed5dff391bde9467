"""From towns, postcodes and street addresses to places; and the built-in Brazil."""
