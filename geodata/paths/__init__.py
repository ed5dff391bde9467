"""Shortest paths by a customizable contraction hierarchy (Dibbelt, Strasser and Wagner).

`ordering` ranks the nodes from the graph's shape alone, `hierarchy` adds the shortcuts and weighs
them, `labels` answers queries, and `shortcuts` unpacks the answers. Only the weighing is repeated
when weights change.
"""
