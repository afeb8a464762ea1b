"""Bytes, text and numbers, whatever the format."""
