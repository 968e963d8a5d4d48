"""Reports and forms as a browser sets them, in styles whose traits vary one by one."""
