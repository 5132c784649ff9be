"""The route book: a PDF in black and white, with vector maps and its own fonts."""
