"""Editing annotations from the keyboard and the menus, and the parts that the partition and the review share."""
