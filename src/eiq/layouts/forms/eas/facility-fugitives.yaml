form: facility-fugitives
name: "Facility Information: Leaking Component Fugitives"
title: Facility Information
subtitle: Leaking Component Fugitives
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: EQUIPMENT LEAK FUGITIVES, profile: EQUIPMENT LEAK FUGITIVES}
    wording: ["% VOC in Stream", "Monitoring equipment data:", (mark only one box)]
    prose: [(Mark one. If more, (Mark only one method, (If more than one LDAR]
    fields:
      - label: EMISSIONS DETERMINATION METHODOLOGY
        item: EMISSIONS DETERMINATION METHODOLOGY
        options:
          OIL AND GAS FACTORS: Oil and gas factors
          REFINERY FACTORS: Refinery factors
          PETROLEUM MARKETING TERMINAL FACTORS: Petroleum marketing terminal factors
          SOCMI AVERAGE FACTORS: SOCMI average factors
          SOCMI WITH ETHYLENE FACTORS: SOCMI with ethylene factors
          SOCMI WITHOUT ETHYLENE FACTORS: SOCMI without ethylene factors
          SOCMI SCREENING RANGE FACTORS: [SOCMI screening range factors, SOCMI screening range (leak / no leak) factors]
          CORRELATION EQUATIONS: Correlation equations
          OTHER: "Other (explain):"
      - {describe: OTHER, item: EMISSIONS DETERMINATION METHODOLOGY DESCRIPTION}
      - {label: "Gas/vapor:", unit: "%", item: "% VOC IN GAS/VAPOR", optional: true}
      - {label: "Light Liq:", unit: "%", item: "% VOC IN LIGHT LIQUID", optional: true}
      - label: "Connector monitoring program:"
        item: CONNECTOR MONITORING PROGRAM
        options: [28CNTA, 28CNTQ, NONE]
      - label: LEAK DETECTION AND REPAIR (LDAR) PROGRAM
        item: LEAK DETECTION AND REPAIR PROGRAM
        options: [28LAER, 28MID, 28M, 28RCT, 28VHP, AVO, HRVOC, NONE, OTHER]
      - {describe: OTHER, item: LEAK DETECTION AND REPAIR PROGRAM DESCRIPTION}
      - {label: "LDAR Present?", item: LDAR PRESENT, options: {Y: "Yes", N: "No"}, optional: true}
      - {label: ["Calibration Range (ppm):", "Calibration Range:"], unit: min, item: CALIBRATION MINIMUM, optional: true}
      - {unit: max, after: min, item: CALIBRATION MAXIMUM, optional: true}
      - {label: "Pegged component screening value:", unit: ppm, item: PEGGED SCREENING VALUE, optional: true}
      - label: This LDAR program is
        item: LDAR BASIS
        options: {VOLUNTARY: Voluntary, REQUIRED: Required by permit or rule}
