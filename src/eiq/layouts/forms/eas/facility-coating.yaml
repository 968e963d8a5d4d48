form: facility-coating
name: "Facility Information: Coating or Printing"
title: Facility Information
subtitle: Coating or Printing
parts:
  - head
  - facility
  - scc
  - record: facility
    identified_by: [fin]
    given: {group: COATING OR PRINTING, profile: COATING OR PRINTING}
