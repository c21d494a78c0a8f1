"""Applications for ISSNs: from the public form to the decision."""
