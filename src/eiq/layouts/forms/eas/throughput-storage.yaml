form: throughput-storage
name: "Material Throughput: Storage and Loading Facilities"
title: Material Throughput
subtitle: Storage and Loading Facilities
parts:
  - head
  - throughput
  - record: throughput
    identified_by: [fin]
    wording: [(pounds/pound-mole), (pounds/gallon), (thousand gallons), (psia), (degrees Fahrenheit)]
    tables:
      - columns:
          - {heading: FIN, key: fin, kind: identifier, as_above: true}
          - {heading: Material Name, field: material}
          - {heading: Vapor Molecular Weight, field: molecular_weight, kind: number}
          - {heading: Density, field: density, kind: number}
          - {heading: Monthly Throughput, field: quantity, kind: large_number, given: {units: MGALLONS/MONTH}}
          - {heading: Total Vapor Pressure, field: vapor_pressure, kind: number}
          - {heading: Average Annual Temperature, field: temperature, kind: number}
          - {heading: Usage Start Date, field: start_date, kind: date}
          - {heading: Usage End Date, field: end_date, kind: date}
