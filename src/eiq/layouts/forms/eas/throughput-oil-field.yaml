form: throughput-oil-field
name: "Material Throughput: Oil Field Storage Tanks"
title: Material Throughput
subtitle: Oil Field Storage Tanks
parts:
  - head
  - throughput
  - record: throughput
    identified_by: [fin]
    wording: [Oil or Condensate, (degree API), (psig), (barrel product/year), (GOR), (scf/barrel)]
    tables:
      - columns:
          - {heading: FIN, key: fin, kind: identifier, as_above: true}
          - {heading: "Product Stored:", field: material}
          - {heading: Stock-Tank API Gravity, field: api_gravity, kind: number}
          - {heading: Last Stage Separator Pressure, field: separator_pressure, kind: large_number}
          - {heading: Annual Throughput, field: quantity, kind: large_number, given: {units: BARRELS/YEAR}}
          - {heading: [VOC Fraction of Stock-Tank Gas (%), VOC Fraction of Stock-Tank Gas], field: voc_fraction, kind: percent, at_most: 100}
          - {heading: Gas/Oil Ratio, field: gas_oil_ratio, kind: large_number}
