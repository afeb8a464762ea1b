"""The sheets that go with a table of routings: orders, machines, workers, shifts and holidays."""
