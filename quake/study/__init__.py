"""Many analyses: the plan, the runner, the store of finished runs, and statistics over records."""
