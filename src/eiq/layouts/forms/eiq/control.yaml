# Figure 6-5. A path may have several devices, under one heading or each under its own.
form: eiq
section: control
heading: CONTROL DEVICE INFORMATION
record: control
identified_by: [cin]
starts_at: "CIN:"
wording: "Control Efficiencies:"
fields:
  - {label: "CIN:", key: cin, kind: identifier}
  - {label: "CIN:", at: star, record: path, identified_by: [fin, epn, cin], field: primary, kind: yes_no}
  - {label: "Name:", field: name}
  - {label: "Abatement Code:", field: abatement_code, kind: digits, codes: abatement}
  - {label: "Desc:"}
  - {label: "No. Of Units:", field: units, kind: count}
  - {label: "Annual Operating Hrs:", field: annual_hours, kind: large_number, at_most: 8784}
  - {label: "% Time Off Line:", field: offline, kind: percent, at_most: 100}
  - {label: "IM Schedule:", field: im_schedule, kind: letter, codes: im_schedules}
  - {label: "VOC:", item: VOC, field: efficiency, kind: percent, at_most: 100}
  - {label: "NOX:", item: NOX, field: efficiency, kind: percent, at_most: 100}
  - {label: "CO:", item: CO, field: efficiency, kind: percent, at_most: 100}
  - {label: "IOC:", item: IOC, field: efficiency, kind: percent, at_most: 100}
  - {label: "TSP:", item: TSP, field: efficiency, kind: percent, at_most: 100}
  - {label: "PM10:", item: PM10, field: efficiency, kind: percent, at_most: 100}
  - {label: "SO2:", item: SO2, field: efficiency, kind: percent, at_most: 100}
  - {label: "C1-C3:", item: C1-C3, field: efficiency, kind: percent, at_most: 100}
  - {label: "C4+:", item: C4+, field: efficiency, kind: percent, at_most: 100}
  - {label: "H2S:", item: H2S, field: efficiency, kind: percent, at_most: 100}
  - {label: "NH3:", item: NH3, field: efficiency, kind: percent, at_most: 100}
