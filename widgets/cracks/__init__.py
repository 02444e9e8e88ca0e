"""The crack panels."""
