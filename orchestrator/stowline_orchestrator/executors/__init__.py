"""Ways to run tasks: in this process, or on Celery workers."""
