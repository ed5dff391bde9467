"""Routes in the users' terms: naming, reading, extending and judging them."""
