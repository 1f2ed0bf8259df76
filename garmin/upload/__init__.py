"""Fitting data to a unit, sending it, and checking that it arrived. No I/O. Internal, but for Report and Note.

An item is *given* in the input, *held* by the unit, and *sent* as the unit will hold it. A *namesake* or *rival* is a
held item with the name or number of a given one. A *twin* is a held item that is the given one, perhaps renamed.
"""
