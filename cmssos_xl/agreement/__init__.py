"""What was agreed and what has happened, its record, how a new plan differs from it, and whom to ring."""
