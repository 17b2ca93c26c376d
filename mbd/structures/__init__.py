"""What stands on the bearings."""
