block: throughput
record: throughput
wording: [MATERIAL DETAIL]
prose: [You may use this form, "If you do so, mark the form"]
