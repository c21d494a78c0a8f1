"""Django's PostgreSQL backend, with a bounded pool of connections for the requests of each process.

Django's own pool connects in the background and retries at growing intervals. While the database is
away, each request would wait its full time and never learn the cause, also for a while after the
database is back. This one connects in the thread that asks.
"""
