form: account-emissions
name: Account Emissions
title: Account Emissions
parts:
  - head
  - record: totals
    wording: [REPORT TOTAL EMISSIONS, CONTAMINANT, (tons/year), (pounds/day)]
    tables:
      - rows:
          PM10: PM10
          PB: Lead
          SO2: Sulfur Dioxide
          NOX: Nitrogen Oxides
          CO: Carbon Monoxide
          VOC: Volatile Organic Compounds
          PM2.5: PM2.5
        columns:
          - {heading: ANNUAL, field: annual, kind: number}
          - {heading: OZONE, field: ozone, kind: number}
          - {heading: SMSS, field: smss, kind: number}
          - {heading: [Emissions Events (EE), EE], field: ee, kind: number}
  - record: events
    wording: SITE QUANTIFIABLE EVENT TOTALS
    prose: "Note: Report TOTAL NUMBER"
    fields:
      - {label: "Non-Reportable Emission Events:", field: nonreportable_ee, kind: count}
      - {label: "Reportable Emission Events:", field: reportable_ee, kind: count}
      - label: "Non-Reportable Scheduled Maintenance, Startup, Shutdown Activities:"
        field: nonreportable_smss
        kind: count
      - {label: "Reportable Scheduled Maintenance, Startup, Shutdown Activities:", field: reportable_smss, kind: count}
      - {label: "Excess Opacity Events:", field: excess_opacity, kind: count}
  - heading: EMISSIONS EVENTS CERTIFICATION
    record: certification
    prose: [Pursuant to Texas Health, (Sign here if and only if, I do hereby certify, I hereby certify]
    fields:
      - {label: "Signature:", field: no_events_signed, kind: signature}
  - heading: SIGNATURE OF LEGALLY RESPONSIBLE PARTY
    record: certification
    fields:
      - {label: "Signature:", field: signed, kind: signature}
      - {label: "Printed Name:", field: name}
      - {label: "Title:", field: title}
      - {label: "Date:", field: date, kind: date}
