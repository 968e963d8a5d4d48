# Figure 6-1, section 1B.
form: eiq
section: contact-plant
heading: PLANT CONTACT INFORMATION
record: contact
item: plant
fields:
  - {label: "Name:", field: name}
  - {label: "Title:", field: title}
  - {label: "Mailing Address:", field: address}
  - {label: "City:", field: city}
  - {label: "State:", field: state, codes: states}
  - {label: "Zip Code:", field: zip, kind: zip}
  - {label: "Bus Phone:", field: phone, kind: phone}
  - {label: "Fax:", field: fax, kind: phone}
  - {label: "Email:", field: email, kind: email}
