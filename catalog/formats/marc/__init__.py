"""MARC 21: its serialisations, and in ``mapping`` what its fields mean."""
