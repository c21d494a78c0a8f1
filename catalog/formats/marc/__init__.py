"""MARC 21: a module for each serialisation, and in ``mapping`` the conversion to and from PICA+."""
