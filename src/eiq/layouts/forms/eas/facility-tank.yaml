form: facility-tank
name: "Facility Information: Storage Tank"
title: Facility Information
subtitle: Storage Tank
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: TANKS}
    wording:
      - TANK DETAIL
      - Tank Dimensions
      - Length (Horizontal Fixed Roof)
      - Length (if Horizontal Fixed Roof)
      - or
      - Shell Characteristics
      - Roof Characteristics
      - Hot Product Tanks
      - (VFR only)
      - (all tanks)
      - Breather Vent Settings
      - Floating-Roof Tank Construction and Rim-Seal System
      - Non-Self-Supporting Internal Floating-Roof Tank Columns
      - Internal Floating-Roof Tank Deck Characteristics
    fields:
      - label: Tank Type
        field: profile
        required: true
        options:
          - "EXTERNAL FLOATING ROOF: DOUBLE DECK, SINGLE SEAL"
          - "EXTERNAL FLOATING ROOF: DOUBLE DECK, DOUBLE SEAL"
          - "EXTERNAL FLOATING ROOF: PONTOON, SINGLE SEAL"
          - "EXTERNAL FLOATING ROOF: PONTOON, DOUBLE SEAL"
          - "DOMED EXTERNAL FLOATING ROOF: DOUBLE DECK"
          - "DOMED EXTERNAL FLOATING ROOF: PONTOON"
          - HORIZONTAL FIXED ROOF
          - VERTICAL FIXED ROOF
          - INTERNAL FLOATING ROOF
          - PRESSURE TANK
          - UNDERGROUND TANK
          - OTHER
      - {describe: OTHER, field: profile_description}
      - {label: ["Height (for all other tanks):", "Height:"], unit: ft, item: HEIGHT}
      - {label: "Diameter:", unit: ft, item: DIAMETER}
      - {label: "Capacity:", unit: M gallons, item: CAPACITY}
      - {label: Fill Method, item: FILL METHOD, options: [SUBMERGED, SPLASH, BOTTOM]}
      - {label: Tank Location, item: TANK LOCATION, options: [ABOVE GROUND, BELOW GROUND], optional: true}
      - {label: "Vapor Space Ht:", unit: ft, item: VAPOR SPACE HEIGHT}
      - {label: "Construction:", after: Shell Characteristics, item: SHELL CONSTRUCTION, kind: letter}
      - {label: "Color/Shade:", after: Shell Characteristics, item: SHELL COLOR, kind: text, codes: tank_colors}
      - {label: "Paint Condition:", after: Shell Characteristics, item: SHELL PAINT CONDITION, kind: letter}
      - {label: "Internal Shell Condition:", item: INTERNAL SHELL CONDITION, kind: letter}
      - {label: "Color/Shade:", after: Roof Characteristics, item: ROOF COLOR, kind: text, codes: tank_colors}
      - {label: "Paint Condition:", after: Roof Characteristics, item: ROOF PAINT CONDITION, kind: letter}
      - {label: "Slope (if cone):", unit: ft/ft, item: ROOF SLOPE}
      - {label: "Radius (if dome):", unit: ft, item: ROOF RADIUS}
      - {label: "Is the tank heated?", item: HEATED, options: &yes-no {Y: "Yes", N: "No"}, optional: true}
      - {label: "Stores hot products?", item: STORES HOT PRODUCTS, options: *yes-no, optional: true}
      - {label: "Vacuum:", unit: psig, item: VENT VACUUM}
      - {label: "Pressure:", unit: psig, item: VENT PRESSURE}
      - {label: "Primary Seal:", item: PRIMARY SEAL, kind: text, codes: tank_seals}
      - {label: "Secondary Seal:", item: SECONDARY SEAL, kind: text, codes: tank_seals}
      - {label: "Number of Columns:", item: NUMBER OF COLUMNS}
      - {label: "Effective Column Diameter (if known):", item: COLUMN DIAMETER}
      - {label: "Deck Type:", item: DECK TYPE, kind: letter}
      - {label: "Deck Fitting Category:", item: DECK FITTING CATEGORY, kind: letter}
      - {label: "Construction:", after: "Deck Fitting Category:", item: DECK CONSTRUCTION, kind: letter}
      - {label: "Deck Seam:", item: DECK SEAM}
      - {label: "Deck Seam Length:", unit: feet, item: DECK SEAM LENGTH}
