"""What the mouse does on the partition."""
