"""Find, store and appraise the whole family of bodies that fit a gravity anomaly."""
