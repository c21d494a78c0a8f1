"""Metrics for Prometheus.

``counting`` counts in each web process, ``sharing`` adds the processes up, and ``scrape`` is the view.
"""
