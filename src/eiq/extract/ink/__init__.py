"""A page's picture to a sheet: upright, evened, and sorted into print, lines, pen, stamps and damage."""
