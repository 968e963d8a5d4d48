"""The HTTP API, for other systems. It has the roles, the confidentiality and the limits of the site."""
