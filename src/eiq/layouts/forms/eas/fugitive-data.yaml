# Page 2 of the 2007 form for leaking component fugitives.
form: fugitive-data
name: "Facility Information: Fugitive Data"
title: Facility Information
subtitle: Fugitive Data
parts:
  - head
  - record: facility
    identified_by: [fin]
    wording: [Leaking Component Fugitives, VOC PERCENTAGES, MONITORING EQUIPMENT DATA]
    fields:
      - {label: "FIN:", key: fin, kind: identifier}
      - {label: "Gas/vapor stream:", unit: "%", item: "% VOC IN GAS/VAPOR"}
      - {label: "Light liquid stream:", unit: "%", item: "% VOC IN LIGHT LIQUID"}
      - {label: "Pegged Component Screening Value:", unit: ppm, item: PEGGED SCREENING VALUE}
      - {label: "Calibration Range:", unit: min, item: CALIBRATION MINIMUM}
      - {unit: max, after: min, item: CALIBRATION MAXIMUM}
  - record: components
    identified_by: [fin]
    wording: [COMPONENT COUNTS, Service, Non-Monitored, Monitored, (ppm)]
    tables:
      - row_groups: [VALVES, PUMPS, FLANGES, OPEN-ENDED LINES, CONNECTORS, RELIEF VALVES, COMPRESSOR SEALS, OTHER]
        rows: [GAS/VAPOR, LIGHT LIQUID, HEAVY LIQUID, H2O/LIGHT OIL]
        columns:
          - {heading: Number of components, field: unmonitored, kind: count}
          - {heading: Number of components, field: monitored, kind: count}
          - {heading: Leak definition, field: leak_definition, kind: count}
          - {heading: Number of leakers, field: leakers, kind: count}
          - {heading: Number pegged, field: pegged, kind: count}
          - {heading: Monitoring Frequency, field: frequency}
