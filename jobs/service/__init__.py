"""The service as a whole: running every job, the scheduler, and how things stand."""
