"""Every rule, by name. Of several faults with one cause and severity, the first here leads."""

from eiq.reconcile.rules.rule import Rule
from eiq.reconcile.rules.sense import equipment, expected, factors, flares, heat, ozone
from eiq.reconcile.rules.topics import (
    certifications,
    combustion,
    coordinates,
    facilities,
    forms,
    mailing,
    notifications,
    rates,
    schedules,
    site_totals,
    speciation,
    structure,
    thresholds,
)

_MODULES = {
    "Recomputing": (factors, heat, ozone),
    "Signatures and events": (certifications,),
    "Contaminants": (speciation,),
    "Totals": (site_totals,),
    "Letters": (notifications, thresholds),
    "Rates": (rates,),
    "Schedules and ranges": (schedules,),
    "Facilities": (facilities,),
    "Combustion and abatement": (combustion,),
    "Engines, boilers and flares": (expected, flares),
    "Stacks, tanks and devices": (equipment,),
    "Coordinates": (coordinates,),
    "Structure": (structure,),
    "Forms": (forms,),
    "Mailing": (mailing,),
}
TOPICS = {
    topic: [each for module in modules for each in vars(module).values() if isinstance(each, Rule)]
    for topic, modules in _MODULES.items()
}
RULES = {each.name: each for rules in TOPICS.values() for each in rules}
