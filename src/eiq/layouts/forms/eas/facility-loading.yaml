form: facility-loading
name: "Facility Information: Loading"
title: Facility Information
subtitle: Loading
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: LOADING}
    wording: LOADING PROFILE
    fields:
      - label: Loading Type
        field: profile
        required: true
        options:
          RAILCAR/TANKER TRUCK: Railcar and Tank Truck
          MARINE: Marine
          RAILCAR: Railcar
          TANKER TRUCK: Tank Truck
          OTHER: "Other:"
      - {describe: OTHER, field: profile_description}
