# A form that is no EIQ: the log sheet of the Tara Europa expedition. Use it with --layouts samples/layouts.
form: field-log
section: log
record: log
fields:
  - {label: LATITUDE, at: below, field: latitude, kind: number, printed: nothing}
  - {label: LONGITUDE, at: below, field: longitude, kind: number, printed: nothing}
  - {label: NORMAL SITE, at: left, field: normal_site, kind: tick}
  - {label: SERVICE SITE, at: left, field: service_site, kind: tick}
tables:
  - record: sample
    rows: {"1": "[1] Z=", "2": "[2] Z=", "3": "[3] Z="}
    columns:
      - {heading: Depth, key: item}
      - {heading: SALINITY, field: salinity, kind: number, printed: nothing}
      - {heading: SEAWATER, field: temperature, kind: number, printed: nothing}
      - {heading: TURBIDITY}
      - {heading: TURBIDITY, field: turbidity, kind: number, printed: nothing}
      - {heading: FLUORESCENCE, field: fluorescence, kind: number, printed: nothing}
