"""The pages by which the office is run: work, notes, people, the season and the search."""
