"""Files within files: zips and e-mails."""
