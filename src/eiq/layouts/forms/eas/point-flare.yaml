form: point-flare
name: "Emission Point Information: Flare"
title: Emission Point Information
subtitle: Flare
parts:
  - head
  - point
  - record: point
    identified_by: [epn]
    given: {profile: FLARE}
    wording: [FLARE INFORMATION, (1000 scf/minute), (by a flow meter at the flare header)]
    fields:
      - {label: "Number of Pilots:", item: NUMBER OF PILOTS}
      - {label: "Average Flow Rate:", unit: Mscf/minute, item: FLOW RATE}
      - label: "Flow Determination:"
        item: FLOW DETERMINATION
        options: [CONTINUOUS MEASUREMENT, ENGINEERING ESTIMATE, ONE-TIME PERFORMANCE TEST]
      - label: "Composition Determination:"
        item: COMPOSITION DETERMINATION
        options: [CONTINUOUS MEASUREMENT, ENGINEERING ESTIMATE, ONE-TIME PERFORMANCE TEST, PERIODIC TESTING]
      - {label: "Height:", unit: feet, item: HEIGHT}
      - {label: "Inside Tip Diameter:", unit: feet, item: DIAMETER}
      - {label: "Low Heating Value:", unit: Btu/scf, item: LOWER HEATING VALUE}
      - {label: "Molecular Weight:", unit: lb/lb-mole, item: MOLECULAR WEIGHT}
      - {label: "Temperature:", unit: [°F, degrees Fahrenheit, deg F], item: TEMP}
