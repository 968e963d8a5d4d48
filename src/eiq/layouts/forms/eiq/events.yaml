# Figure 6-2, section 2B.
form: eiq
section: events
heading: SITE QUANTIFIABLE EVENT TOTALS
record: events
wording: [reported EIQ Year per 30 TAC Sections 101.201 and 101.211, reported EIQ Year]
fields:
  - {label: "Reportable Emission Events:", field: reportable_ee, kind: count, printed: nothing}
  - {label: "Non-Reportable Emission Events:", field: nonreportable_ee, kind: count, printed: nothing}
  - label: "Reportable Scheduled Maintenance, Startup, and Shutdown Activities:"
    field: reportable_smss
    kind: count
    printed: nothing
  - label: "Non-Reportable Scheduled Maintenance, Startup, and Shutdown Activities:"
    field: nonreportable_smss
    kind: count
    printed: nothing
  - {label: "Excess Opacity Events:", field: excess_opacity, kind: count, printed: nothing}
