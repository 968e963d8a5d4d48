# Figure 6-3, section 3A.
form: eiq
section: certification-no-events
heading: Emissions Events Certification
record: certification
fields:
  - {label: Signature, field: no_events_signed, kind: signature, printed: nothing}
