"""Keytitle and Zebra, measured on the same made-up serials. See docs/performance.md."""
