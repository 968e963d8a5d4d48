from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.evidence.weighing import Circumstances, weigh
from eiq.reconcile.results import Alternative, Field

SURE = 0.9995


def written(readings, record="emission", field="annual", **key):
    readings = {readings: SURE} if isinstance(readings, str) else readings
    value, confidence = next(iter(readings.items()))
    return Field(
        record=record,
        field=field,
        **key,
        value=value,
        written=value,
        confidence=confidence,
        alternatives=[Alternative(value=each, probability=p) for each, p in readings.items()],
        page=1,
        kind="number",
    )


def nox(total, *rates):
    paths = [written(rate, fin=f"F{index}", epn="E", item="70400") for index, rate in enumerate(rates)]
    return [written(total, "totals", item="NOX"), *paths]


def checked(fields, **circumstances):
    weigh(fields, builtin_tables()["contaminants"], Circumstances(**circumstances))
    return [(field.value, field.review) for field in fields]


def test_a_sum_that_closes_chooses_among_readings_and_vouches_for_its_terms():
    fields = nox("15.5801", {"7.2345": 0.6, "1.2345": 0.39}, {"14.3456": 0.9, "19.3456": 0.08})
    assert checked(fields) == [("15.5801", False), ("1.2345", False), ("14.3456", False)]


def test_clear_ink_is_never_changed_to_close_a_sum():
    fields = nox("15.5801", {"7.2345": 0.995, "1.2345": 0.005}, "14.3456")
    assert checked(fields)[1] == ("7.2345", True)


def test_evidence_never_supplies_a_value():
    fields = nox("15.5801", {"7.2345": 0.6, "9.2345": 0.3}, "14.3456")
    assert checked(fields)[1] == ("7.2345", True)
    assert "1.2345" not in [each.value for each in fields[1].alternatives]


@given(st.lists(st.decimals("0.0001", 999, places=4), min_size=2, max_size=6), st.integers(-4, 1))
def test_a_filer_who_adds_up_wrongly_is_read_as_written(rates, place):
    total = sum(rates) + Decimal(10) ** place
    # The reader thinks it just possible that the total says what it ought to.
    fields = nox({str(total): 0.998, str(sum(rates)): 0.001}, *map(str, rates))
    assert [value for value, _ in checked(fields)] == [str(total), *map(str, rates)]


def test_a_sum_that_fails_puts_the_term_that_one_slip_would_mend_to_review():
    fields = nox("100.0000", "30.9999", "9.0001", "59.7000")
    assert [review for _, review in checked(fields)] == [False, False, True, False]


def test_a_total_that_only_repeats_one_figure_does_not_vouch_for_it():
    alike = {"7.8244": 0.9, "1.8244": 0.1}
    assert [review for _, review in checked(nox(alike, alike))] == [True, True]


def path(*rows):
    return [
        written(readings, field=name, fin="F", epn="E", item=f"5{index}000")
        for index, row in enumerate(rows, 1)
        for name, readings in zip(("annual", "ozone"), row, strict=True)
    ]


def test_a_paths_ratio_of_ozone_to_annual_chooses_and_casts_doubt():
    steady = [("10.0000", "54.3000"), ("2.0000", "10.8600"), ("4.5000", "24.4350")]
    fields = path(*steady, ({"3.0000": 0.55, "8.0000": 0.44}, "43.4400"), ("1.0000", "5.9300"))
    assert checked(fields)[6:] == [("8.0000", False), ("43.4400", False), ("1.0000", True), ("5.9300", True)]


def test_seasons_and_the_schedule_choose_among_readings():
    names = ("spring", "summer", "fall", "winter", "hours_per_day", "days_per_week", "weeks_per_year", "annual_hours")
    values = ("30", "29", {"37": 0.6, "31": 0.4}, "10", "20", "7", {"57": 0.6, "52": 0.4}, "7280")
    fields = [written(value, "facility", name, fin="F") for name, value in zip(names, values, strict=True)]
    assert checked(fields) == [(value, False) for value in ("30", "29", "31", "10", "20", "7", "52", "7280")]


def test_a_season_that_fits_only_against_fair_ink_goes_to_review():
    values = {"spring": "27", "summer": "27", "fall": {"26": 0.92, "16": 0.07}, "winter": "30"}
    fields = [written(value, "facility", name, fin="F") for name, value in values.items()]
    assert checked(fields)[2][1]


def test_a_misreading_that_the_arithmetic_shows_twice_is_suspected_elsewhere():
    def height():
        return written({"47.5": 0.997, "41.5": 0.003}, "point", "value", epn="E", item="HEIGHT")

    assert checked([height()]) == [("47.5", False)]
    mended = nox("24.7000", {"7.2000": 0.6, "1.2000": 0.4}, {"73.5000": 0.6, "13.5000": 0.4}, "10.0000")
    assert checked([*mended, height()])[-1] == ("47.5", True)


def test_the_likeliest_culprit_comes_first_and_its_correction_releases_the_others():
    fields = nox("100.0000", {"30.1234": 0.9}, {"9.8766": 0.9}, {"60.0800": 0.95})
    before = checked(fields)
    assert [review for _, review in before[1:]] == [True, True, True]
    culprit = max(fields, key=lambda field: field.suspicion)
    assert culprit.value == "60.0800"

    checked(fields, decided={culprit.key: "60.0000"})
    assert not any(field.review for field in fields if field is not culprit)
    assert checked(fields) == before


def test_weighing_twice_counts_no_evidence_twice():
    fields = nox("15.5801", {"7.2345": 0.6, "1.2345": 0.39}, {"14.3456": 0.9, "19.3456": 0.08})
    checked(fields)
    stored = [Field.model_validate(field.model_dump(mode="json", exclude_defaults=True)) for field in fields]
    checked(stored)
    assert stored == fields


def test_next_years_print_settles_unclear_writing_but_not_clear_writing():
    def against(readings, printed):
        field = written(readings, fin="F", epn="E", item="70400")
        return checked([field], printed_next_year={field.key: printed})[0]

    assert against({"7.25": 0.6, "1.25": 0.39}, "1.2500") == ("1.25", False)
    assert against({"7.25": 0.9995, "1.25": 0.0005}, "1.2500") == ("7.25", True)
    assert against({"7.25": 0.6, "1.25": 0.39}, "3.0000") == ("7.25", True)
    assert against("7.25", "7.2500") == ("7.25", False)


def test_a_change_that_only_next_years_print_shows_is_flagged():
    field = written("4.0000", fin="F", epn="E", item="70400").model_copy(update={"written": None})
    assert checked([field], printed_next_year={field.key: "9.0000"}) == [("4.0000", True)]


def burning(factor, heat, tons, units="lb/MMBtu"):
    path = {"fin": "ENG", "epn": "VENT"}
    spelled = Field(record="factor", **path, item="NOX", field="units", value=units, confidence=1, exact=True, page=1)
    figures = [written(factor, "factor", "value", **path, item="NOX"), written(heat, "path", "heat_input", **path)]
    return [*figures, written(tons, **path, item="70400"), spelled]


def test_factor_times_heat_input_chooses_among_the_readings_of_all_three():
    fields = burning(
        {"2.27": 0.6, "2.21": 0.39}, {"1164800": 0.7, "1164300": 0.29}, {"1281.104": 0.55, "1287.104": 0.44}
    )
    assert checked(fields)[:3] == [("2.21", False), ("1164800", False), ("1287.104", False)]
    other_units = burning("2.21", "1164800", {"1281.104": 0.55, "1287.104": 0.44}, "g/hp-hr")
    assert checked(other_units)[2] == ("1281.104", True)


def test_figures_that_do_not_multiply_out_are_read_as_written_and_raise_no_doubt():
    assert checked(burning("2.21", "1164800", "1281.104"))[:3] == [
        ("2.21", False),
        ("1164800", False),
        ("1281.104", False),
    ]
    assert checked(burning("2.21", "1164800", {"1281.104": 0.6, "1284.104": 0.3}))[2] == ("1281.104", True)


def test_a_product_does_not_vouch_for_a_digit_that_it_cannot_show():
    assert checked(burning("0.01", {"35002": 0.6, "35009": 0.1}, "0.175"))[1] == ("35002", True)
    assert checked(burning({"0.000588": 0.6, "0.000583": 0.39}, "1164800", "0.3425"))[0] == ("0.000588", True)


def test_two_points_that_are_lost_together_do_not_vouch_for_each_other():
    fields = burning({"221": 0.7, "2.21": 0.2}, "1164800", {"128710.4": 0.7, "1287.104": 0.2})
    assert [review for _, review in checked(fields)[:3]] == [True, False, True]
    assert checked(burning({"221": 0.7, "2.21": 0.2}, "1000", {"110.5": 0.7, "1.105": 0.2}))[2] == ("110.5", True)


def test_a_1_past_the_places_that_the_filer_gives_on_other_pages_is_doubted():
    rates = ["3.67491", "3.67492", "1.2345", "0.0511", "22.9080", "7.1000"]
    fields = [written(rate, fin=f"F{index}", epn="E", item="70400") for index, rate in enumerate(rates)]
    for page, field in enumerate(fields, 1):
        field.page, field.models = page, "any"
    for _ in range(2):
        checked(fields)
        assert [[reason.code for reason in field.reasons] for field in fields] == [["extra-place"], *[[]] * 5]
