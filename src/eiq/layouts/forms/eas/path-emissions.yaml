form: path-emissions
name: Path Emissions
title: Path Emissions
parts:
  - head
  - record: path
    identified_by: [fin, epn]
    wording:
      - Already exists in the STARS database
      - CREATE A PATH
      - (Combustion Units Only)
      - LIST NOx EMISSIONS FACTOR AND SOURCE FOR THIS PATH
      - (if applicable)
      - REPORT EMISSIONS FROM THIS PATH
      - (tons/year)
      - (pounds/day)
    fields:
      - {label: FIN, after: Already exists in the STARS database, field: fin_exists, kind: tick, optional: true}
      - {label: EPN, after: Already exists in the STARS database, field: epn_exists, kind: tick, optional: true}
      - {label: CIN, after: Already exists in the STARS database, field: cin_exists, kind: tick, optional: true}
      - {label: "FIN:", after: CREATE A PATH, key: fin, kind: identifier}
      - {label: "EPN:", after: CREATE A PATH, key: epn, kind: identifier}
      - {label: ["CIN(s):", "CIN:"], after: CREATE A PATH, key: cin, kind: identifier, several: true, field: primary}
      - {label: ["Path Comment(s):", "Path Comments:"], field: comment}
      - {label: Total Annual Aggregate Heat Input, unit: MMBtu, field: heat_input, kind: large_number}
      - {label: "Path Effective Date:", field: effective_date, kind: date}
  - record: factor
    identified_by: [fin, epn]
    item: NOX
    fields:
      - {label: NOx Emissions Factor, field: value, kind: number}
      - {label: Emissions Factor Units, field: units, codes: units}
      - {label: Factor Reference/Source, field: source, codes: sources}
  - record: emission
    identified_by: [fin, epn]
    tables:
      - columns:
          - {heading: Contaminant Code, key: item, kind: contaminant, codes: contaminants}
          - {heading: Contaminant Name, key: name}
          - {heading: Annual Emissions, field: annual, kind: number}
          - {heading: Ozone Season Emissions, field: ozone, kind: number}
          - {heading: Determination Methodology, field: method, kind: letter, codes: methods}
          - {heading: SMSS, field: smss, kind: number}
          - {heading: Emissions Events (EE), field: ee, kind: number}
