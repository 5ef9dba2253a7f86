"""What an ensemble says: criteria, maps, intervals, where to drill, scores against a truth."""
