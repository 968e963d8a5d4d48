form: facility-flare
name: "Facility Information: Flare"
title: Facility Information
subtitle: ["Combustion Unit: Flare Profile", Flare Profile]
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: COMBUSTN, profile: FLARE}
    fields:
      - {label: ASSIST TYPE, item: ASSIST TYPE, options: {AIR: Air Assisted, STEAM: Steam Assisted, NONE: Unassisted}}
      - label: SERVICE TYPE
        item: SERVICE TYPE
        options: {BOTH: Both Routine Process and Upset/Maintenance, PROCESS: Routine Process, EMERGENCY: Upset/Maintenance}
      - {label: DESIGN CAPACITY, unit: MMBtu/hr, item: DESIGN CAPACITY}
      - {label: "HRVOC Service?", item: HRVOC SERVICE, options: {N: "No", Y: "Yes"}}
