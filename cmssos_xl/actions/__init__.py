"""What each command and button does, apart from where its cells come from and its sheets go."""
