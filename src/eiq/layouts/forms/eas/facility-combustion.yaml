form: facility-combustion
name: "Facility Information: Non-Flare Combustion Unit"
title: Facility Information
subtitle: Non-Flare Combustion Unit
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: COMBUSTN}
    wording: COMBUSTION PROFILE AND DETAIL
    fields:
      - label: Unit Type
        field: profile
        required: true
        options:
          BOILER-ELECTRIC GENERATION: Boiler-EGU
          I.C. ENGINE-ELECTRIC GENERATION: "IC Engine-EGU:"
          TURBINE-ELECTRIC GENERATION: Turbine-EGU
          HEATER: Heater
          BOILER: Boiler
          DRYER: Dryer
          I.C. ENGINE: "IC Engine:"
          INCINERATOR: Incinerator
          FURNACE: Furnace
          KILN: Kiln
          TURBINE: Turbine
          OVEN: Oven
          FLUID CATALYTIC CRACKING UNIT: [Fluid Catalytic Cracking Unit (FCCU), FCCU]
          THERMAL OXIDIZER: Thermal Oxidizer
          OTHER: "Other:"
      - {describe: OTHER, field: profile_description}
      - {unit: "-cycle,", after: "IC Engine:", item: CYCLE, kind: count, at_most: 4}
      - {unit: -burn, after: "-cycle,", item: BURN TYPE, codes: characteristic_values}
      - {unit: "-cycle,", after: "IC Engine-EGU:", item: CYCLE, kind: count, at_most: 4}
      - {unit: -burn, after: "-cycle,", item: BURN TYPE, codes: characteristic_values}
      - {label: Firing Type, item: FIRING TYPE, options: [FRONT, OPPOSED, TANGENTIAL, INTERNAL, OTHER]}
      - {describe: OTHER, item: FIRING TYPE DESCRIPTION}
      - {label: "Design Capacity:", unit: MMBtu/hr, item: DESIGN CAPACITY}
      - {label: "Engine Rating:", unit: hp, item: ENGINE RATING}
      - {label: ["Power-Generation Capacity:", "Generation Capacity:"], unit: MW, item: POWER GENERATION CAPACITY}
