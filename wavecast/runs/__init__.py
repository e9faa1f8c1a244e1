"""Setting a run up, the time loop, and its output."""
