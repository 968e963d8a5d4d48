# The mapping sheets of the Heliconia Demography Project: last year's plants, each with its plot's row and column, and
# blanks for where it stands. Use it with --layouts samples/layouts.
form: plant-survey
section: mapping
record: plant
tables:
  - columns:
      - {heading: plantID, key: item, kind: count}
      - {heading: row, field: row, kind: letter}
      - {heading: col, field: col, kind: count}
      - {heading: X, field: x, kind: number, printed: nothing, at_most: 10}
      - {heading: Y, field: y, kind: number, printed: nothing, at_most: 10}
