"""The position of a table's row: which columns give it, in which notation, and which coordinate system they name.

`common.coordinates` knows the systems themselves, and converts from them to WGS 84.
"""
