"""Ruin and recreate, compiled: after Christiaens and Vanden Berghe's string removals (SISR).

A step takes strings of clients out of a few neighbouring trips and puts each client back at its
cheapest place. Every rule of time always holds. A trip may be overloaded for a price, but only a
solution with no overload counts as the best. A client that fits nowhere stays unserved.

`layout` holds the data, `steps` the entry points; the other modules are their parts. An index is
never negative here: see `indexing`.
"""
