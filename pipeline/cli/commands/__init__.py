"""What the commands do, one module to a group of them. Each command returns its exit status."""

DONE, FAILED, BAD_INPUT, LEFT_OUT = 0, 1, 2, 3
