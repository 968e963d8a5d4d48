"""What is said of a packet as a whole: waivers, rulings, its letter and confirming it."""
