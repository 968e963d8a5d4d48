block: letter-closing
record: letter
wording: Sincerely
fields:
  - {label: [via telephone at, telephone at], unit: [or via, or], field: phone, kind: phone, optional: true}
  - {label: [via e-mail at, e-mail at], field: email, kind: email, optional: true}
  - {label: Responsible Official (print), field: name}
  - {label: Title (print), field: title}
  - {label: Date Signed, field: date, kind: date}
  - {label: Signature, after: Responsible Official (print), field: signed, kind: signature}
