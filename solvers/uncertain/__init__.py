"""Standing routes for certain clients, into which those who may order are fitted each morning."""
