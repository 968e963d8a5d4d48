form: throughput-painting
name: "Material Throughput: Printing, Painting, and Degreasing Facilities"
title: Material Throughput
subtitle: Printing, Painting, and Degreasing Facilities
parts:
  - head
  - throughput
  - record: throughput
    identified_by: [fin]
    wording: [(pounds/gallon)]
    tables:
      - columns:
          - {heading: FIN, key: fin, kind: identifier, as_above: true}
          - {heading: Material Name, field: material}
          - {heading: Quantity, field: quantity, kind: large_number}
          - {heading: Units, field: units}
          - {heading: Density, field: density, kind: number}
          - {heading: "% Weight of Solvents", field: solvents, kind: percent, at_most: 100}
          - {heading: "% Weight of Solids", field: solids, kind: percent, at_most: 100}
          - {heading: Usage Start Date, field: start_date, kind: date}
          - {heading: Usage End Date, field: end_date, kind: date}
