"""What reviewing costs in key presses, measured by replaying finished work."""
