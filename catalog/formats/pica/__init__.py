"""The serialisations of PICA+, and PICA3."""
