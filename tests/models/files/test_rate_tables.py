"""Tables of rates: each layout gives the rates that were written, and no site is lost."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasep_algebra import InputError, load_model

HOPS = [2, Fraction(1, 2), Fraction(3, 4)]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def rates(table, column=None):
        chosen = "" if column is None else f", column = {column!r}".replace("True", "true")
        (folder / "rates.txt").write_text(table, encoding="utf-8")
        (folder / "m.toml").write_text(
            f'parameters = ["k"]\n[rates]\n"1 0 -> 0 1" = {{ file = "rates.txt"{chosen} }}\n'
        )
        local = load_model(folder / "m.toml", {"k": "1/4"}).process.local
        return [sum(local.by_site[site].values()) for site in range(1, local.length + 1)]

    return rates


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("AUG,2\nGCA,0.5\nUUU,0.75\n", None),
        ("AUG,2\nGCA,0.5\nUUU,0.75\n", 2),
        ("AUG\t2\nGCA\t0,5\nUUU\t3/4\n", None),
        ("AUG;2;\nGCA;0,5;\n;;\nUUU;0,75;\n", None),
        ("AUG 2\nGCA 0,5\nUUU 0,75\n", None),
        ("2 AUG\n0.5 GCA\n0.75 UUU\n", None),
        ("  AUG    2.0  \n  GCA \t 5e-1\n  UUU    .75\n", None),
        ('"start codon" 2\n"GCA" 0.5\n"stop codon" 0.75\n', 2),
        ("start codon,2\nGCA,0.5\nstop codon,0.75\n", None),
        ("1 AUG 2\n2 GCA 0.5\n3 UUU 0.75\n", 3),
        ("# site rate\n1 2\n2 0.5\n3 0.75\n", 2),
        ("site  rate\n1  2\n2  0.5\n3  0.75\n", "rate"),
        ("Rates measured in 2024\n\ncodon rate\nAUG 2\nGCA 0.5\nUUU 0.75\n", None),
        ("Table 1 of the paper\ncodon rate (1/s)\n----- ----\nAUG 2\nGCA 0.5\nUUU 0.75\n", 2),
        ("codon,rate,note\nAUG,2,\nGCA,0.5,slow\nUUU,0.75,\n", None),
        ("site,rate\n1,2\n2,0.5\n3,3 k\n", 2),
        ("AUG 2\n\nGCA 0.5\nUUU 0.75\n", None),
        ("05/01/2024 export\nRate (1/s)\n2\n1 / 2\n3 / 4\n", None),
        ("# a gene\n# site rate\n1.0e+00 2\n2.0e+00 0.5\n3.0e+00 0.75\n", "rate"),
        ("2 0.5 0.75\n", None),
        ("2 0,5 0,75", None),
        ("2,0.5,0.75\n", None),
        ("２\n０．５\n0.75\n", None),
        ("sep=;\nAUG;2\nGCA;0,5\nUUU;0,75\n", None),
        ('codon,rate\n"start\ncodon",2\nGCA,0.5\nUUU,0.75\n', "rate"),
        ("2, 1/2, 3 k\n", None),
        ("2;0,5;0,75\n", None),
        ("rate\t2\t0.5\t0.75\n", None),
        ("AUG,GCA,UUU\n2,0.5,0.75\n", None),
        ("Hopping rates\n2 0.5 0.75\n", None),
        ("2\n0.5\n0.75\n", 1),
        ("2\n2 k\n3 k\n", None),
        ('# a 5" tube\n2\n0.5\n0.75\n', None),
        ("2024 measurements\n2\n0.5\n0.75\n", None),
        ("3 codons\nrate\n(1/s)\n2\n0.5\n0.75\n", None),
        ("Run 1\nDay 2\nPlate 3\nGene 4\nrate\n2\n0.5\n0.75\n", None),
        ('rate,note\n2,"two\nlines"\n0.5,\n0.75,\n', "rate"),
    ],
)
def test_each_layout_gives_the_rates(read, table, column):
    assert read(table, column) == HOPS


def test_rates_that_happen_to_count_the_rows(read):
    assert read("AUG,1\nGCA,2\nUUU,3\n") == read("1\n2\n3\n") == read("1 2 3") == [1, 2, 3]


BAD_CELLS = ["NA", "n/a", "NaN", "#N/A", "#DIV/0!", "-", "?", "null", "inf", '""', '" "']
BAD_CELLS += ["0.5 # slow", "2 # slow", "0.5 s^-1", "<0.1", "~0.5", "O.5", "0.5 0.7", "50%"]
LAYOUTS = {
    "a column": ("", "{1}", None),
    "a column by number": ("", "{1}", 1),
    "a heading": ("rate\n", "{1}", None),
    "a named column": ("rate\n", "{1}", "rate"),
    "commas": ("", "{0},{1}", None),
    "commas and a number": ("", "{0},{1}", 2),
    "commas and a heading": ("codon,rate\n", "{0},{1}", None),
    "tabs": ("", "{0}\t{1}", None),
    "spaces": ("", "{0} {1}", None),
    "spaces and a number": ("", "{0} {1}", 2),
    "spaces and a name": ("codon rate\n", "{0} {1}", "rate"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_bad_cell_is_an_error_on_its_own_line(read, layout):
    heading, form, column = LAYOUTS[layout]
    for cell in BAD_CELLS:
        for site in range(4):
            cells = ["0.25"] * site + [cell] + ["0.25"] * (3 - site)
            rows = map(form.format, ["AUG", "GCA", "UUU", "CCC"], cells)
            with pytest.raises(InputError, match=f"rates.txt, line {site + 1 + bool(heading)}: "):
                print(repr(cell), site, read(heading + "\n".join(rows) + "\n", column))


@pytest.mark.parametrize(
    ("table", "column", "message"),
    [
        ("NA\nNA\n1\n", None, "line 1: 'NA' is not a rate"),
        ("rate\nfast\n1\n", None, "line 2: this has two readings"),
        ("AUG,fast\nGCA,1\nUUU,2\n", None, "line 1: this has two readings"),
        ("alanine\nvaline 1\nleucine 0.5\n", None, "line 1: this has two readings"),
        ("stop codon 2\nGCA 1\nUUU 2\n", None, "line 1: this has two readings"),
        ("Table 1\nGCA 1\nUUU 2\n", None, "line 1: this has two readings"),
        (",0\n0,0.5\n1,0.7\n", 2, "line 1: this has two readings"),
        ("2 k\n3 k\n", None, "line 1: there are several columns"),
        ("1,k\n2,k\n", None, "line 1: there are several columns"),
        ("1 0.5\n2 0.7\n", None, "line 1: there are several columns"),
        ("1 AUG\n2 GCA\n3 UUU\n", None, "line 1: there are several columns"),
        ("site,rate\n1,0.5\n", None, "line 2: there are several columns"),
        ("AUG 0,5\nGCA 0,7\n", None, "line 1: this has two readings, a decimal comma"),
        ("0,5\n0,7\n", 1, "line 1: this has two readings, a decimal comma"),
        ("AUG,2\nGCA,0,5\nUUU,3\n", 2, "line 2: the table has 2 columns, but this row has 3"),
        ("codon,rate\nAUG,0,5\nGCA,0,7\n", 2, "line 2: this row has more cells"),
        ("site rate error\n1 2 0.1\n2 0.1\n", "rate", "line 3: the table has 3 columns"),
        ("site rate\n2 0.5\n1 0.7\n", 2, "line 2: the rows must follow the sites"),
        ("50 %\n30 %\n", None, "line 1: .* percentage"),
        ("NA 1 2\n", None, "line 1: 'NA' is not a rate"),
        ("1,,2,3\n", None, "line 1: there is no rate in cell 2"),
        ('1,2,0.5,""\n', None, "line 1: there is no rate in cell 4"),
        ("1,2,0.5,\n", None, "line 1: there is no rate in cell 4"),
        ("AUG,\nGCA,1\nUUU,2\n", None, "line 1: there is no rate"),
        ("AUG,1\nGCA,2\nTotal,3\n", None, "line 3: the row 'Total' seems to be no site"),
        ('note,rate\n",1\n",2\n', "rate", "line 2: a quotation mark opens here"),
        ("AUG,0.5\n1\n2\n", None, "line 1: 'AUG,0.5' is not a rate"),
        ("AUG 0.5 # slow\nGCA 1\nUUU 2\n", None, "line 1: a comment cannot follow the cells"),
        ("AUG 1/2 #slow\nGCA 1\n", 2, "line 1: a comment cannot follow the cells"),
        ("GCA 1\nAUG 0.5 # slow\nUUU 2\n", None, "line 2: a comment cannot follow the cells"),
        ("AUG,0.5,slow\nGCA,1\nUUU,2\n", None, "line 1: the table has 2 columns, but this row"),
        ("Table 1 of mine\nAUG 1\nGCA 2\n", None, "line 1: .* this row has 4; if it is no site"),
        ("k 1 2\n", None, "line 1: 'k' has two readings"),
        ("1 2 3\n4 5\n", None, "line [12]: "),
        ('rate,note\n1,"\n2,"\n3,\n', "rate", "line 2: a quotation mark opens here"),
        ('rate,note\n1,"open\n2,\n', "rate", "line 2: a quotation mark opens here"),
        ("rate,note\n1,\n,# lost\n2,\n", "rate", "line 3: there is no rate"),
        ("AUG 1\nGCA 2\n", 3, "line 1: there is no column 3"),
        ("AUG 1\nGCA 2\n", 1, "line 1: 'AUG' is not a rate"),
        ("AUG 1\nGCA 2\n", "2", "a column's number has no quotes"),
        ("1\n2\n", 0, "by its number from 1"),
        ("1\n2\n", True, "by its number from 1"),
    ],
)
def test_what_could_lose_or_move_a_site_is_refused(read, table, column, message):
    with pytest.raises(InputError, match=message):
        print(read(table, column))


@given(
    st.lists(st.sampled_from(["1", "7", "12", "0.5", "2.25", "1/3", "1e-2"]), min_size=3),
    st.sampled_from([",", ", ", ";", "\t", " ", "   "]),
    st.sampled_from(["", "# measured twice\n", "Hopping rates of a gene\n\n"]),
    st.sampled_from(["a row", "codons", "a heading", "sites"]),
)
def test_what_was_written_is_read(read, cells, separator, title, layout):
    labels = range(1, len(cells) + 1) if layout == "sites" else ["GCA"] * len(cells)
    rows = [[str(label), cell] for label, cell in zip(labels, cells, strict=True)]
    rows = {"a row": [cells], "a heading": [["codon", "rate"], *rows]}.get(layout, rows)
    table = title + "\n".join(map(separator.join, rows))
    assert read(table, 2 if layout == "sites" else None) == list(map(Fraction, cells))
