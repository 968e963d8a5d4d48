"""What packets are read against: layouts, code tables and the site's other years."""
