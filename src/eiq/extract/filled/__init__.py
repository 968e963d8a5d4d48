"""Reads a form that a filer has filled in. Whatever is not the form's own print is an entry, typed or written."""
