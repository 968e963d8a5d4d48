form: throughput-feed-product
name: "Material Throughput: Feed and Product Operations"
title: Material Throughput
subtitle: Feed and Product Operations
parts:
  - head
  - throughput
  - record: throughput
    identified_by: [fin]
    wording: [FEED DATA, PRODUCT DATA]
    tables:
      - columns:
          - {heading: FIN, key: fin, kind: identifier, as_above: true}
          - {heading: Feed Name, field: material}
          - {heading: Quantity, field: quantity, kind: large_number}
          - {heading: Units, field: units}
          - {heading: Product Name, field: product}
          - {heading: Quantity, field: product_quantity, kind: large_number}
          - {heading: Units, field: product_units}
