"""What every map is drawn with: its background, its lines and the styles of its routes."""
