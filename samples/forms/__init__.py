"""TCEQ's filled sample forms, drawn in many geometries. Nothing here looks at the layout files."""
