import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_series_equal

from gevstats import RecordWarning, read_record


def rdb(header, *rows):
    """A file in the USGS layout, from rows with bars between their cells."""
    widths = "|".join(["5s", "15s", "20d", *["10s"] * header.count("|")])
    lines = [f"agency_cd|site_no|{header}", widths, *(f"USGS|01234500|{row}" for row in rows)]
    return "# Made up, for tests\n#\n" + "\n".join(lines).replace("|", "\t") + "\n"


def daily(*values, name="1_00060_00003"):
    rows = (f"2020-01-{day:02}|{value}|A" for day, value in enumerate(values, 1))
    return rdb(f"datetime|{name}|{name}_cd", *rows)


def with_pandas(path):
    return pd.read_csv(path, sep="\t", comment="#", dtype=str).iloc[1:]


def test_daily_values_agree_with_pandas(data_dir):
    path = data_dir / "raw/usgs_03331500_tippecanoe_daily.rdb"
    flow, table = read_record(path), with_pandas(path)
    assert_array_equal(flow, table["51588_00060_00003"].astype(float))
    assert_array_equal(flow.index, pd.to_datetime(table["datetime"]))


def test_wabash_peaks(data_dir):
    path = data_dir / "raw/usgs_03335500_wabash_peaks.rdb"
    with pytest.warns(RecordWarning, match="Of 116 peaks, USGS marks 52 affected by regulation"):
        peaks = read_record(path)
    assert_array_equal(peaks, with_pandas(path)["peak_va"].astype(float))
    assert peaks.index.is_unique
    assert peaks[1928] == 63500  # 2 December 1927


def test_a_peak_without_a_month_or_a_flow(data_dir):
    with pytest.warns(RecordWarning, match="1 affected by regulation"):
        peaks = read_record(data_dir / "raw/usgs_06813500_missouri_rulo_peaks_excerpt.rdb")
    assert peaks.index.tolist() == [1881, 1950, 1951, 1952, 1953]
    assert_array_equal(peaks, [np.nan, 185000, 175000, 358000, 117000])


@pytest.mark.parametrize("last", ["1950-10-21", "10/21/1950"])
def test_peaks_are_labelled_by_water_year_and_their_codes_counted(read, last):
    rows = ["1881-00-00|900|7,Bm", "1889-11-00|800|7,8", "1949-09-30|50|4", f"{last}|70|2"]
    with pytest.warns(RecordWarning, match=r"2 historic.*2 only a bound"):
        peaks = read(rdb("peak_dt|peak_va|peak_cd", *rows))
    assert peaks.to_dict() == {1881: 900, 1890: 800, 1949: 50, 1951: 70}


def test_words_in_place_of_flows(read):
    with pytest.warns(RecordWarning, match="2 marked Ice read as missing.*1 marked ZFl read as 0"):
        flow = read(daily("Ice", "Ice", 12, "", "***", "ZFl", "Dry"))
    assert_array_equal(flow, [np.nan, np.nan, 12, np.nan, np.nan, 0, 0])


def test_dry_is_no_stage_and_can_be_called_missing(read):
    with pytest.warns(RecordWarning, match="Dry read as missing"):
        assert_array_equal(read(daily(2.5, "Dry", name="1_00065_00003")), [2.5, np.nan])
    assert_array_equal(read(daily(2.5, "Dry"), missing="Dry"), [2.5, np.nan])


def test_an_unknown_word_is_an_error(read):
    with pytest.raises(ValueError, match="'Xyz' on line 6"):
        read(daily(12, "Xyz"))


def test_daily_bounds_are_counted(read):
    with pytest.warns(RecordWarning, match="2 only a bound"):
        assert read(daily(12, 13).replace("\tA", "\tA:<")).tolist() == [12, 13]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\t", ","),
        lambda text: text.upper().replace("S\t15S\t20D", "s\t15s\t20d"),
        lambda text: text.replace("\n", "\textra\n").replace("_cd\textra", "_cd\tnote"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_a_usgs_file_saved_again(read, save):
    assert_series_equal(read(save(daily(12, 13))), read(daily(12, 13)))


def test_several_series_need_a_choice(read):
    text = rdb("datetime|1_00060|1_00060_cd|2_00065|2_00065_cd", "2020-01-01|12|A|2.5|A")
    with pytest.raises(ValueError, match=r"'1_00060', '2_00065'.*column="):
        read(text)
    assert read(text, column="2_00065").tolist() == [2.5]


def test_several_sites_are_refused(read):
    with pytest.raises(ValueError, match="01234500, 09876500"):
        read(daily(12, 13) + daily(5, 6).replace("01234500", "09876500"))


def test_instantaneous_values_are_put_in_standard_time(read):
    clocks = ["00:00|EDT", "01:00|EDT", "01:00|EST", "02:00|EST"]
    flow = read(rdb("datetime|tz_cd|1_00060", *(f"2023-11-05 {clock}|12" for clock in clocks)))
    assert flow.index.tolist() == pd.date_range("2023-11-04 23:00", periods=4, freq="h").tolist()


def test_sites_in_one_table_are_chosen_with_where(read):
    text = rdb("peak_dt|peak_va", "1939|50", "1869-11|70") + "USGS\t09876500\t1950-03-01\t9\n"
    with pytest.raises(ValueError, match=r"'01234500', '09876500'.*where="):
        read(text)
    assert read(text, where={"site_no": "01234500"}).to_dict() == {1939: 50, 1870: 70}


def test_each_column_has_its_own_codes(read):
    text = rdb(
        "peak_dt|peak_va|peak_cd|gage_ht|gage_ht_cd", "1939|50|1,A,C|2.5|", "1940|60|6|2.7|1"
    )
    with pytest.warns(RecordWarning, match=r"regulation.*code 1.*code A.*code C"):
        read(text)
    with pytest.warns(RecordWarning, match=r"marks 1 affected by backwater \(code 1\)\. "):
        read(text, column="gage_ht")


def test_stated_units(data_dir):
    flow = read_record(data_dir / "raw/usgs_03331500_tippecanoe_daily.rdb")
    assert flow.attrs["units"] == "cubic feet per second"


def test_continuous_values_of_the_water_data_api(read):
    rows = [
        "00060,00011,2025-09-22T16:15:00+00:00,12.5,ft^3/s,\"['ESTIMATED', 'ICE']\"",
        "00065,00011,2025-09-22T16:15:00+00:00,0.39,ft,",
        "00060,00011,2025-09-22T16:00:00+00:00,,ft^3/s,ZEROFLOW",
    ]
    header = (
        "monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,qualifier"
    )
    text = "\n".join([header, *(f"USGS-01234500,{row}" for row in rows)])
    with (
        pytest.warns(RecordWarning, match="'00065' are left out"),
        pytest.warns(RecordWarning, match="1 ESTIMATED, 1 ICE, 1 ZEROFLOW"),
    ):
        flow = read(text)
    assert (flow.name, flow.attrs["units"], flow.tolist()) == ("discharge", "ft^3/s", [0, 12.5])
    assert flow.index[0] == pd.Timestamp("2025-09-22 16:00", tz="UTC")
    assert read(text, where={"parameter_code": 65}).tolist() == [0.39]
    with pytest.raises(ValueError, match="'statistic_id' holds '00001', '00011'"):
        read(
            text.replace("00011", "00001", 1) + "\nUSGS-01234500," + rows[0],
            where={"parameter_code": 60},
        )


TWO_SITES = (
    daily(12, 13)
    + "#  7  00060  00003  Discharge, cubic feet per second (Mean)\n"
    + daily(5, 6, name="7_00060_00003").replace("01234500", "09876500").replace("2020", "2021")
)


def test_the_tables_of_several_sites_are_chosen_with_where(read):
    with pytest.raises(ValueError, match=r"where=\{'site_no': '01234500'\}"):
        read(TWO_SITES)
    assert read(TWO_SITES, where={"site_no": "01234500"}).tolist() == [12, 13]
    second = read(TWO_SITES, where={"Site No": 9876500})
    assert (second.name, second.tolist()) == ("7_00060_00003", [5, 6])
    assert second.attrs["units"] == "cubic feet per second"
    assert read(TWO_SITES, where={"site_no": ["01234500", "09876500"]}).tolist() == [12, 13, 5, 6]
    with pytest.raises(ValueError, match="'Xyz' on line 13"):
        read(TWO_SITES.replace("\t6\t", "\tXyz\t"), where={"site_no": "09876500"})


def test_the_stage_of_one_site_is_not_joined_to_the_flow_of_another(read):
    text = TWO_SITES.replace("7_00060", "7_00065")
    with pytest.raises(ValueError, match="different columns"):
        read(text, where={"site_no": ["01234500", "09876500"]})


def test_a_historic_peak_with_only_a_stage_is_named(read):
    text = rdb("peak_dt|peak_va|peak_cd|gage_ht", "1900-07-16||7|40", "1950-03-01|70||9")
    with pytest.warns(RecordWarning, match="in 1900.*historic_peak_without_value"):
        assert_array_equal(read(text), [np.nan, 70])
    assert read(text, column="gage_ht").tolist() == [40, 9]


def test_the_api_gives_such_a_peak_no_row_of_discharge(read):
    rows = ["A,00065,40,1900,HISTORIC", "B,00065,30,1910,HISTORIC", "A,00060,70,1950,"]
    text = "\n".join(["monitoring_location_id,parameter_code,value,water_year,qualifier", *rows])
    with pytest.warns(RecordWarning, match="in 1900. .*historic_peak_without_value"):
        peaks = read(text, where={"parameter_code": "00060"})
    assert peaks.to_dict() == {1950: 70}
    assert peaks.attrs["peak_codes"]["historic"] == [1900]
