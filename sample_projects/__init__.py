"""Seeded synthetic sites, each with its truth. Private."""
