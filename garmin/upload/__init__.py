"""Fitting data to a unit, sending it, and checking that it arrived. No I/O. Internal, but for Report and Note."""
