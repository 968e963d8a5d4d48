form: throughput-combustion
name: "Material Throughput: Combustion Units"
title: Material Throughput
subtitle: Combustion Units
parts:
  - head
  - throughput
  - record: throughput
    identified_by: [fin]
    tables:
      - columns:
          - {heading: FIN, key: fin, kind: identifier, as_above: true}
          - {heading: Fuel/Waste Name, field: material}
          - {heading: Quantity, field: quantity, kind: large_number}
          - {heading: Units, field: units}
          - {heading: Heat Value, field: heat_value}
          - {heading: "% Ash", field: ash, kind: percent, at_most: 100}
          - {heading: "% Sulfur", field: sulfur, kind: percent, at_most: 100}
          - {heading: Usage Start Date, field: start_date, kind: date}
          - {heading: Usage End Date, field: end_date, kind: date}
