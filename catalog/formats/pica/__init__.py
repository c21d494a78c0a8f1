"""PICA+ in its serialisations, PICA3 as cataloguers type it, and the field table as an Avram schema."""
