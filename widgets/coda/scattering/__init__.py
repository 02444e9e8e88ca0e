"""The Scattering panel."""
