"""Dispatching rules that choose machines as they go, and weigh set-ups, trips and due dates."""
