# Figure 6-3, section 3B.
form: eiq
section: certification
heading: Signature of Legally Responsible Party
record: certification
fields:
  - {label: Signature, at: above, field: signed, kind: signature, printed: nothing}
  - {label: Title, at: above, field: title, printed: nothing}
  - {label: Phone, at: above, field: phone, kind: phone, printed: nothing}
  - {label: Printed Name, at: above, field: name, printed: nothing}
  - {label: Date, at: above, field: date, kind: date, printed: nothing}
  - {label: Fax, at: above, field: fax, kind: phone, printed: nothing}
