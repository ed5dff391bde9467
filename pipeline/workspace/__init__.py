"""A workspace, one of its days, and their loaded inputs."""
