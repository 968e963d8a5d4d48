form: facility-cleaning
name: "Facility Information: Cleaning"
title: Facility Information
subtitle: Cleaning
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: CLEANING}
    wording: CLEANING PROCESS PROFILE
    fields:
      - label: Process Type
        field: profile
        required: true
        options: [BARGE CLEANING, DIP DEGREASING, RAILCAR CLEANING, TANK TRUCK CLEANING, VAPOR DEGREASING, OTHER]
      - {describe: OTHER, field: profile_description}
