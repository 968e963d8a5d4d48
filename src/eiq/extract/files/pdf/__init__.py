"""A PDF's pages: their pictures, their own text, and what an editor added."""
