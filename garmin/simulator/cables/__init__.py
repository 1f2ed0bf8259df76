"""The serial and the USB cable: the unit's end of each, and the port at the host's end."""
