# Figure 6-2, section 2A. The print is last year's total, and does not stand for this year.
form: eiq
section: totals
heading: CRITERIA EMISSIONS TOTALS
record: totals
tables:
  - rows: [PM10, PB, SO2, NOX, CO, VOC, PM2.5]
    columns:
      - {heading: Class, key: item}
      - {heading: [Annual (TPY), Annual], field: annual, kind: number, printed: last_year, print_ends_at: /}
      - {heading: [Ozone (PPD), Ozone], field: ozone, kind: number, printed: last_year, print_ends_at: /}
      - {heading: [SMSS (TPY), SMSS], field: smss, kind: number, printed: last_year, print_ends_at: /}
      - {heading: [EE (TPY), EE], field: ee, kind: number, printed: last_year, print_ends_at: /}
      - {heading: [EE / SMSS (TPY), EE / SMSS], field: ee_smss, kind: number, printed: last_year, optional: true}
