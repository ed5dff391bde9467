"""The published plans: their files, their folders, the index, and the server that shows them."""
