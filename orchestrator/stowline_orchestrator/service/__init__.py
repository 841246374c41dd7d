"""The job service: records in Redis, leases on them, and the runner that works them off."""
