"""One file for each brace model; `brace.py` joins them."""
