"""Creating and editing a serial, in the form or as PICA3 text."""
