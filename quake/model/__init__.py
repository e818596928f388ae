"""What the user describes: schema, units, sections and the frame generator."""
