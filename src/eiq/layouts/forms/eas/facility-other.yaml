form: facility-other
name: "Facility Information: Other Source"
title: Facility Information
subtitle: Other Source
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: OTHER, profile: OTHER}
    wording: GENERATING GROUP
    fields:
      - {label: "Other (describe):", field: profile_description}
