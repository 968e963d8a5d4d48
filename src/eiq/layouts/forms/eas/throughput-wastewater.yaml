form: throughput-wastewater
name: "Material Throughput: Wastewater Facilities"
title: Material Throughput
subtitle: Wastewater Facilities
parts:
  - head
  - throughput
  - record: throughput
    identified_by: [fin]
    wording: [(ppm)]
    tables:
      - columns:
          - {heading: FIN, key: fin, kind: identifier, as_above: true}
          - {heading: Material Name, field: material}
          - {heading: Contaminant Code, field: contaminant, kind: contaminant, codes: contaminants}
          - {heading: Inlet Concentration, field: inlet, kind: number}
          - {heading: Outlet Concentration, field: outlet, kind: number}
