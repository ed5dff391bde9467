"""Stops on the border network, the routers, and the travel matrices."""
