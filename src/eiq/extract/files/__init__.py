"""Any file to page pictures, with exact text and an editor's marks where there are some."""
