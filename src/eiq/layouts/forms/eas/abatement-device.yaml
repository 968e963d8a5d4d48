# The 2007 form takes two devices. The 2009 form takes one, and lists the paths that it abates.
form: abatement-device
name: Abatement Device Information
title: Abatement Device Information
parts:
  - head
  - heading: ABATEMENT DEVICE INFORMATION
    repeats: true
    record: control
    identified_by: [cin]
    wording: [(Select one), CONTROL EFFICIENCY, PATH(s) ABATED BY THIS DEVICE]
    prose: [You may use this one form, (Please check all contaminants]
    fields:
      - {label: "CIN:", key: cin, kind: identifier}
      - {label: "Control Device Name:", field: name}
      - {label: "CIN Effective Date:", field: effective_date, kind: date}
      - {label: "Primary Abatement Device:", field: primary, kind: yes_no, options: {Y: "Yes", N: "No"}}
      - {label: "Abatement Code:", field: abatement_code, kind: digits, codes: abatement}
      - {label: "Number of Units:", field: units, kind: count}
      - {label: Annual Operation, unit: hours, field: annual_hours, kind: large_number, at_most: 8784}
      - {label: Percent Time Offline, unit: "%", field: offline, kind: percent, at_most: 100}
      - label: Inspection and Maintenance Schedule
        field: im_schedule
        kind: letter
        options: {A: Annually, B: Biannually, C: Continuous, D: Daily, H: Hourly, M: Monthly, Q: Quarterly, W: Weekly}
      - {label: "Volatile Organic Compounds:", item: VOC, field: efficiency, kind: percent, unit: "%", boxed: true}
      - {label: "Nitrogen Oxides:", item: NOX, field: efficiency, kind: percent, unit: "%", boxed: true}
      - {label: "Carbon Monoxide:", item: CO, field: efficiency, kind: percent, unit: "%", boxed: true}
      - {label: "Sulfur Dioxide:", item: SO2, field: efficiency, kind: percent, unit: "%", boxed: true}
      - {label: "Inorganic Compounds:", item: IOC, field: efficiency, kind: percent, unit: "%", boxed: true}
      - label: ["Total Suspended Particulates:", "Total Suspended Particulates (TSP):"]
        item: TSP
        field: efficiency
        kind: percent
        unit: "%"
        boxed: true
      - {label: "PM10:", item: PM10, field: efficiency, kind: percent, unit: "%", boxed: true}
      - {label: "C1-C3 compounds:", item: C1-C3, field: efficiency, kind: percent, unit: "%", boxed: true}
      - {label: "C4+ Compounds:", item: C4+, field: efficiency, kind: percent, unit: "%", boxed: true}
      - label: ["Hydrogen Sulfide (H2S):", "Hydrogen Sulfide:"]
        item: H2S
        field: efficiency
        kind: percent
        unit: "%"
        boxed: true
      - {label: ["Ammonia (NH3):", "Ammonia:"], item: NH3, field: efficiency, kind: percent, unit: "%", boxed: true}
    tables:
      - record: path
        identified_by: [fin, epn, cin]
        copies: primary
        side_by_side: 2
        optional: true
        columns:
          - {heading: FIN, key: fin, kind: identifier}
          - {heading: EPN, key: epn, kind: identifier}
