block: scc
record: facility
identified_by: [fin]
fields:
  - {label: "SCC:", field: scc, kind: scc, codes: scc}
