form: facility-wastewater
name: "Facility Information: Wastewater System"
title: Facility Information
subtitle: ["Wastewater: Wastewater System", Wastewater System]
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: WASTEWATER, profile: WASTEWATER SYSTEM}
    wording: [WASTEWATER DETAIL, COMPONENT COUNTS]
    fields:
      - {label: "Aeration:", item: AERATION, options: [DIFFUSED AIR, MECHANICAL, NONE]}
      - label: "Biodegradation Mechanism:"
        item: BIODEGRADATION MECHANISM
        options: {BIODEGRADATION: Biodegradation Activity, ACTIVATED SLUDGE: Activated Sludge Activity, NONE: None}
      - {label: "Flow Rate:", unit: MMGD, item: FLOW RATE}
      - {label: "Depth:", unit: ft, item: DEPTH}
      - {label: "Surface Area:", unit: &area [ft2, ft, sq ft], item: SURFACE AREA}
      - {label: "Flow Model:", item: FLOW MODEL, options: [FLOWTHROUGH, DISPOSAL]}
      - {label: "Prestripping Performed?", item: PRESTRIPPING, options: {Y: "Yes", N: "No"}}
      - label: "Device Type:"
        item: DESIGN TYPE
        options: {SUBSURFACE: Subsurface Impoundment, SURFACE: Surface Impoundment, OTHER: "Other (specify):"}
      - {describe: OTHER, item: DESIGN TYPE DESCRIPTION}
      - {label: "Drains (p-leg seal):", item: DRAINS WITH P-LEG SEAL}
      - {label: "Drains (water pot seal):", item: DRAINS WITH WATER POT SEAL}
      - {label: "Drains (no water seal):", item: DRAINS WITH NO WATER SEAL}
      - {label: "Dedicated sewer vents:", item: DEDICATED SEWER VENTS}
      - {label: "Manholes:", item: MANHOLES}
      - {label: "Covered lift stations:", item: COVERED LIFT STATIONS}
      - {label: totaling, after: "Covered lift stations:", unit: *area, item: COVERED LIFT STATIONS AREA}
      - {label: "Uncovered lift stations:", item: UNCOVERED LIFT STATIONS}
      - {label: totaling, after: "Uncovered lift stations:", unit: *area, item: UNCOVERED LIFT STATIONS AREA}
      - {label: "Covered junction boxes:", item: COVERED JUNCTION BOXES}
      - {label: totaling, after: "Covered junction boxes:", unit: *area, item: COVERED JUNCTION BOXES AREA}
      - {label: "Uncovered junction boxes:", item: UNCOVERED JUNCTION BOXES}
      - {label: totaling, after: "Uncovered junction boxes:", unit: *area, item: UNCOVERED JUNCTION BOXES AREA}
      - {label: "Covered trenches:", item: COVERED TRENCHES}
      - {label: totaling, after: "Covered trenches:", unit: linear feet, item: COVERED TRENCHES LENGTH}
      - {label: "Uncovered trenches:", item: UNCOVERED TRENCHES}
      - {label: totaling, after: "Uncovered trenches:", unit: linear feet, item: UNCOVERED TRENCHES LENGTH}
      - {label: "Weirs:", item: WEIRS}
      - {label: totaling, after: "Weirs:", unit: *area, item: WEIRS AREA}
