"""The master LP, the column generation loop, bounds, executors and the job store."""
