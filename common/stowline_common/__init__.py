"""What every part of Stowline shares: jobs, plans, the checker and task messages."""
