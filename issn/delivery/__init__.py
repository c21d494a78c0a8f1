"""The ISSNs that wait for the centre, and their delivery to the International Centre."""
