# Figure 6-7, sections 7A and 7B.
form: eiq
section: factors
heading: EMISSIONS FACTORS
record: path
identified_by: [fin, epn]
wording: MMBTU (Combustion Units Only)
fields:
  - {label: "Total Annual Aggregate Heat Input:", field: heat_input, kind: large_number, printed: nothing}
tables:
  - record: factor
    rows: [VOC, NOX, CO, SO2, TSP]
    columns:
      - {heading: Criteria Pollutant, key: item}
      - {heading: Emissions Factor, field: value, kind: number, printed: nothing}
      - {heading: Emissions Factor Units, field: units, codes: units, printed: nothing}
      - {heading: Reference/Source, field: source, codes: sources, printed: nothing}
