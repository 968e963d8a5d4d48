# Figure 6-7, sections 7C to 7I.
form: eiq
section: emissions
heading: EMISSIONS INFORMATION
record: emission
identified_by: [fin, epn]
tables:
  - added_rows: add
    columns:
      - {heading: Code, key: item, kind: contaminant, codes: contaminants}
      - {heading: "Cas #", key: cas, kind: cas, optional: true}
      - {heading: Contaminant, key: name}
      - {heading: Method, field: method, kind: letter, codes: methods, needed_in_added_rows: true}
      - {heading: [Annual (TPY), Annual], field: annual, kind: number, needed_in_added_rows: true}
      - {heading: [Ozone (PPD), Ozone], field: ozone, kind: number}
      - {heading: [SMSS (TPY), SMSS], field: smss, kind: number}
      - {heading: [EE (TPY), EE], field: ee, kind: number}
      - {heading: [EE/SMSS (TPY), EE/SMSS], field: ee_smss, kind: number, printed: last_year, optional: true}
