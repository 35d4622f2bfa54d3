"""What surrounds the panels: toolbar, welcome page, layout, themes and help."""
