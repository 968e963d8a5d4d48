form: facility-wastewater-component
name: "Facility Information: Wastewater System Component"
title: Facility Information
subtitle: ["Wastewater: Wastewater System Component", Wastewater System Component]
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: WASTEWATER}
    wording: WASTEWATER COMPONENT PROFILE
    fields:
      - label: Unit Type
        field: profile
        required: true
        options:
          BASIN: Basin
          CLARIFIER: Clarifier
          CLOSED SUMP: Closed Sump
          LIFT STATION: Lift Station
          OPEN SUMP: Open Sump
          REACTOR: Reactor
          SEPARATOR: Separator
          STRIPPER: Stripper
          OTHER WASTEWATER COMPONENT: ["Other Component:", "Other:"]
      - {describe: OTHER WASTEWATER COMPONENT, field: profile_description}
