"""The steps from a file of orders to its clients. `client_files` takes them in turn."""
