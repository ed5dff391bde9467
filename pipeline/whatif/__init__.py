"""What-if studies.

Every set of routes that any solve finds goes into one pool, and each question is answered by the
best of the whole pool under its rules. A lucky run thus helps all the answers, and is no effect.
"""
