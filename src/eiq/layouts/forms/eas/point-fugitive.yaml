form: point-fugitive
name: "Emission Point Information: Fugitive"
title: Emission Point Information
subtitle: Fugitive
parts:
  - head
  - point
  - record: point
    identified_by: [epn]
    given: {profile: FUGITIVE}
    wording: [FUGITIVE INFORMATION, of North]
    fields:
      - {label: "Orientation:", unit: degrees, item: DEGREES}
      - {after: "Orientation:", item: OENORTH, options: {E: East, W: West}}
      - {label: "Height:", unit: feet, item: HEIGHT}
      - {label: "Length:", unit: feet, item: LENGTH}
      - {label: "Width:", unit: feet, item: WIDTH}
