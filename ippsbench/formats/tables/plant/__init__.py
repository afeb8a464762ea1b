"""Tables of set-ups, transport, downtime and rates."""
