"""Well logs, sonic waveforms and borehole images."""
