"""What each job reads from a fishery's record and settings, before it computes anything."""
