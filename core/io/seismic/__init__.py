"""SEG-Y files and check shots."""
