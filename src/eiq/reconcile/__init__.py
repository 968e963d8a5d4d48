"""From readings and last year's records to proposed values and the reasons to doubt them."""
