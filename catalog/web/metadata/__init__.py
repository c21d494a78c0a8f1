"""A serial in the vocabularies of other systems: Dublin Core and schema.org."""
