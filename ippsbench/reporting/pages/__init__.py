"""The pages of a report, which put the analysis into words."""
