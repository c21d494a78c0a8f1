"""The centre's actions on a serial, its work lists, and the ISSN-L pages."""
