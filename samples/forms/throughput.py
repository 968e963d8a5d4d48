"""The Material Throughput samples: their labels and values, as TCEQ's instructions give them."""

from collections.abc import Iterator

from samples.forms.facilities import ACCOUNT, COMPANY, SITE
from samples.forms.markup import Sample, parsed

HEAD = f"{COMPANY} | {SITE} | {ACCOUNT} | RN:^4 `=RN123456789`"
_DATES = "Usage Start Date^12=start_date | Usage End Date^13=end_date"
_YEAR = "1/1/YY | 12/31/YY"
_SAMPLES = {
    "combustion": f"""Combustion Units
T FIN^5=fin | Fuel/Waste Name^6=material | Quantity^7=quantity | Units^8=units | Heat Value^9=heat_value | \
% Ash^10=ash | % Sulfur^11=sulfur | {_DATES}
R GASBOILER | Natural Gas | 3,426,610 | MMscf | 1006.47 Btu/scf | 0 | 0.0006 | {_YEAR}
R | Fuel Oil Number 5 | 19,824 | Gallons | 141,582 Btu/gal | 0 | 0.130 | 1/1/YY | 2/3/YY
R | Fuel Oil Number 5 | 29,736 | Gallons | 141,582 Btu/gal | 0 | 0.130 | 11/17/YY | 12/31/YY
R COALBOILER | Coal | 2,716,581 | Tons | 8415 Btu/lb | 5.36 | 0.39 | {_YEAR}
R | Oil | 673.55 | Mgallons | 140,117 Btu/gal | 0 | 0.06 | {_YEAR}
R LIGBOILER | Lignite | 2,340,260 | Tons | 1.327E+7 Btu/ton | 15.4 | 0.7455 | {_YEAR}
R | Natural Gas | 195.85 | MMscf | 1028 Btu/scf | 0 | 0.0006 | {_YEAR}
R ENGINE1 | Natural Gas | 84.239 | MMscf | 1006.47 Btu/scf | 0 | 0.0006 | {_YEAR}
R RBLR1 | Natural Gas | 38.840 | MMscf | 1006.47 Btu/scf | 0 | 0.0006 | {_YEAR}
R FLARE1 | Methane | 23.785 | MMscf | 1012 Btu/scf | 0 | 0.0006 | {_YEAR}""",
    "feed-product": """Feed and Product Operations
T FIN^5=fin | Feed Name^6=material | Quantity^7=quantity | Units^8=units | Product Name^9=product | \
Quantity^10=product_quantity | Units^11=product_units
R MOLD1 | Blue #031 Resin (34% by weight styrene) | 15,933 | Pounds
R MOLD1 | Red #145 Resin (37% by weight styrene) | 67,840 | Pounds
R GELCOAT1 | Blue #997 Gelcoat (32% by weight styrene, 8% by weight methyl methacrylate) | 25,243 | Pounds
R GELCOAT1 | Red #890 Gelcoat (41% by weight styrene, 11% by weight methyl methacrylate) | 89,570 | Pounds""",
    "oil-field": """Oil Field Storage Tanks
T FIN^5=fin | Product Stored: // Oil or Condensate^6=material | Stock-Tank API Gravity^7 // (degree API)=api_gravity \
| Last Stage Separator Pressure^8 (psig)=separator_pressure | Annual Throughput^9 // (barrel product/year)=quantity | \
VOC Fraction of Stock-Tank Gas^10 // (%)=voc_fraction | Gas/Oil Ratio (GOR)^11 // (scf/barrel)=gas_oil_ratio
R OILTANK213 | Condensate | 50 | 4000 | 6,439,680 | 70% | 3771""",
    "painting": f"""Printing, Painting, and // Degreasing Facilities
T FIN^5=fin | Material Name^6=material | Quantity^7=quantity | Units^8=units | Density^9 // (pounds/gallon)=density | \
% Weight of Solvents^10=solvents | % Weight of Solids^11=solids | {_DATES}
R PAINTBTH16 | Basecoat | 676.38 | Gallons | 11.78 | 5.62 | 56.59 | {_YEAR}
R | Glaze | 2030.39 | Gallons | 9.23 | 11.02 | 30.53 | {_YEAR}
R | Texture | 197.81 | Gallons | 15.45 | 2.24 | 94.13 | {_YEAR}
R | Topcoat | 46.08 | Gallons | 8.51 | 8.84 | 33.09 | {_YEAR}
R PRINTSTA3C | Ink | 753.1 | Gallons | 7.84 | 13.94 | 38.73 | {_YEAR}
R SOLV2 | Solvent | 1346.91 | Gallons | 0.94 | 100 | 0 | {_YEAR}""",
    "storage": f"""Storage and Loading Facilities
T FIN^5=fin | Material Name^6=material | Vapor Molecular Weight^7 // (pounds/pound-mole)=molecular_weight | \
Density^8 // (pounds/gallon)=density | Monthly Throughput^9 // (thousand gallons)=quantity | Total Vapor Pressure^10 \
// (psia)=vapor_pressure | Average Annual Temperature^11 // (degrees Fahrenheit)=temperature | {_DATES}
R OILTANK213 | Distillate Oil No 2 | 130.00 | 0.0002 | 536.64 | 0.0089 | 67.9125 | {_YEAR}
R TRUCKLOAD | Gasoline (RVP 6) | 69 | 5.6 | 128.9733 | 4.3783 | 81.579 | {_YEAR}
R | Gasoline (RVP 7) | 68 | 5.6 | 86.9786 | 5.2 | 81.579 | {_YEAR}
R | Gasoline (RVP 13) | 62 | 5.6 | 79.8671 | 9.9 | 81.579 | 3/5/YY | 5/5/YY
R TANK108016 | Acetone | 58.08 | 6.628 | 70.1715 | 3.713 | 67.9125 | 1/1/YY | 8/17/YY
R | Ethyl Acrylate | 100.11 | 7.75 | 53.8796 | 0.599 | 67.9125 | 8/27/YY | 12/31/YY
R ACETANK | Acetone | 58.08 | 6.628 | 30.25 | 3.713 | 67.9125 | 1/1/YY | 6/30/YY
R | Acetone | 58.08 | 6.628 | 70.1715 | 3.713 | 67.9125 | 7/1/YY | 8/15/YY
R | Acetone | 58.08 | 6.628 | 30.25 | 3.713 | 67.9125 | 8/16/YY | 12/31/YY""",
    "wastewater": """Wastewater Facilities
T FIN^5=fin | Material Name^6=material | Contaminant Code^7=contaminant | Inlet Concentration^8 // (ppm)=inlet | \
Outlet Concentration^9 // (ppm)=outlet
R POND1 | Toluene | 52490 | 6.50 | 2.10
R | Xylene | 52510 | 8.59 | 4.18
R | Benzene | 52420 | 2.10 | 0.18
R | Hexane | 56660>56600 | 1.20 | 0.006
R | Crude Oil | 59001 | 4.90 | 4.0
R | Maleic Acid | 51200 | 3.18 | 1.01
R | Paraffins | 59330 | 0.25 | 0.18
R | Ethyl Benzene | 52450 | 0.98 | 0.63
R | VOC mixture | 50001 | 18.0 | 12.03
R | Butadiene | 55150 | 0.76 | 0.021""",
}


def throughput_samples(year: int) -> Iterator[Sample]:
    for form, sample in _SAMPLES.items():
        subtitle, table = sample.split("\n", 1)
        markup = f"""
You may use this form for confidential data. If you do so, mark the form “CONFIDENTIAL.”
{HEAD}
# {"FEED DATA | PRODUCT DATA" if form == "feed-product" else "MATERIAL DETAIL"}
@ throughput
{table}
R
R"""
        yield parsed(f"throughput-{form}", year, "Material Throughput", subtitle, markup)
