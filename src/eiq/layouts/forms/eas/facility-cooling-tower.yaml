form: facility-cooling-tower
name: "Facility Information: Cooling Tower"
title: Facility Information
subtitle: Cooling Tower
parts:
  - head
  - facility
  - record: facility
    identified_by: [fin]
    given: {group: COOLING TOWER, profile: COOLING TOWER}
    wording: [DESIGN INFORMATION, SAMPLING DATA, (maximum)]
    fields:
      - label: "SCC:"
        field: scc
        kind: scc
        options: {"38500101": 38500101 (Mechanical Draft), "38500102": 38500102 (Natural Draft)}
      - {label: "Design Flow Rate:", unit: MMgal/day, item: DESIGN FLOW RATE}
      - {label: "Draft Design Type:", item: DRAFT DESIGN TYPE, options: {NATURAL: Natural Draft, MECHANICAL: Mechanical Draft}}
      - {label: "Number of Cells:", item: NUMBER OF CELLS}
      - {label: "Sampled for VOC?", item: SAMPLE TESTED FOR VOCS, options: &yes-no {N: "No", Y: "Yes"}}
      - {label: "HRVOC Service?", item: HRVOC SERVICE, options: *yes-no}
      - {label: "Sampling Schedule:", item: SAMPLING SCHEDULE, options: [DAILY, WEEKLY, MONTHLY, OTHER]}
      - {describe: OTHER, item: SAMPLING SCHEDULE DESCRIPTION}
      - {label: "Sampling Data Used to Calculate Emissions?", item: SAMPLING DATA USED, options: *yes-no}
