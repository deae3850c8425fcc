"""One run, sweeps, calibration and their folders. Internal."""
