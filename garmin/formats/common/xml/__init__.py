"""XML in and out: parsing it safely, repairing it, and salvaging what is whole."""
