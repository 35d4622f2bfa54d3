"""The upper-body and region trackers in the window."""
