"""Who gets in, and the server that the desk runs behind its guards."""
