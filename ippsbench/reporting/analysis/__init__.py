"""What the runs show, as values. Nothing here words or formats a finding."""
