form: facility-voc-process
name: "Facility Information: VOC Process"
title: Facility Information
subtitle: VOC Process
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: VOC PROCESS}
    wording: PROCESS PROFILE
    fields:
      - label: Unit Type
        field: profile
        required: true
        options:
          - ANALYZER
          - GLYCOL STILL
          - MIXING VESSEL
          - POLYETHYLENE UNIT
          - POLYPROPYLENE UNIT
          - REACTOR
          - BLOWDOWN OPERATIONS
          - DELAYED COKER UNIT
          - FLEXI COKER UNIT
          - OTHER
      - {describe: OTHER, field: profile_description}
