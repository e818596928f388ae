"""The text of an exported script. quake never imports these files: `writing` joins them below a model's tables."""
