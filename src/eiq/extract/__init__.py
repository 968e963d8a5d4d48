"""From a file to readings placed in the fields of a layout."""
