"""The agency's rules for a submission. Their findings judge the filer, and are apart from doubts about our reading."""
