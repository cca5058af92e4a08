"""Set a task, read a student's working, and mark it by the checker's verdicts."""
