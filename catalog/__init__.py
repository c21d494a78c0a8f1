"""The register of serials."""
