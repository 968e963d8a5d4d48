form: point-stack
name: "Emission Point Information: Stack"
title: Emission Point Information
subtitle: Stack
parts:
  - head
  - point
  - record: point
    identified_by: [epn]
    given: {profile: STACK}
    wording: STACK INFORMATION
    fields:
      - {label: "Diameter:", unit: feet, item: DIAMETER}
      - {label: "Height:", unit: feet, item: HEIGHT}
      - {label: "Horizontal Discharge?", item: HORDSCHG, options: {N: "No", Y: "Yes"}}
      - {label: "Moisture:", unit: "%", item: MOISTURE}
      - {label: "Temperature:", unit: [degrees Fahrenheit, °F], item: TEMP}
      - {label: "Velocity:", unit: feet/second, item: VELOCITY}
