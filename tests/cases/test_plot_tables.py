"""How the plot command reads tables that are unfinished, unusual or damaged."""

import pytest

from plot_inputs import Report, write_run, write_study

from embrittle_plot.command_line import main
from embrittle_plot.results import read_run
from embrittle_plot.study import read_study

HEAD = "step,time,force,remark,displacement\n0,0,0,None,0\n"


def run_with(tmp_path, text):
    (write_run(tmp_path / "run") / "statistics.csv").write_text(text)
    return tmp_path / "run"


@pytest.mark.parametrize("last", ["", "1", "1,1,5", "1,1,5e-", '1,1,5,"a, ', "1,1,5,a,",
                                  "1,1,5,a,1e-", "\n \n"])
def test_a_half_written_row_is_left_out(tmp_path, last):
    assert read_run(run_with(tmp_path, HEAD + last)).column("time").tolist() == [0]


@pytest.mark.parametrize("text", ["", "step,time\n"])
def test_a_run_may_have_no_row_yet(tmp_path, text):
    assert not Report(run_with(tmp_path, text)).pictures


def test_a_column_of_text_is_passed_over(tmp_path):
    folder = run_with(tmp_path, HEAD + '1,1,0.30000000000000004,"a, ""b""",1\n2,2,,3,2\n')
    columns = read_run(folder).statistics
    assert list(columns) == ["step", "time", "force", "displacement"]
    assert str(columns["force"].tolist()) == "[0.0, 0.30000000000000004, nan]"
    assert "force" in Report(folder).pictures


def test_words_and_numbers_stay_as_they_were_written(tmp_path):
    words = ["None", "NA", "null", "true", "007", "1.50", ""]
    write_study(tmp_path, "sweep", {"value": words, "peak_force": range(len(words))})
    assert [row["value"] for row in read_study(tmp_path).rows] == words
    assert "Nonefinished0" in Report(tmp_path).text


@pytest.mark.parametrize("name, content, words", [
    ("statistics.csv", HEAD + "1,1,five,a,1\n", "row 2: expected a number for 'force'"),
    ("statistics.csv", HEAD + "1,1\n2,2,2,a,2\n", "row 2: expected 5 entries"),
    ("statistics.csv", "step,time\n0,0,0\n", "is damaged"),
    ("statistics.csv", HEAD + '1,1,1,"a\n2,2,2,a,2\n', "is damaged"),
    ("statistics.csv", "a,b\n1,2\n", "no column 'time'"),
    ("statistics.csv", "\0\xff\x01", "not written by embrittle"),
    ("study.csv", "value,status\n1,broke,2\n", "is damaged"),
    ("study.csv", "a,b\n1,2\n", "no column 'value'"),
    ("units.json", "{", "is damaged"), ("units.json", "[]", "is damaged"),
    ("units.json", '{"statistics.csv": {"time": 1}}', "is damaged")])
def test_a_damaged_file_is_refused_in_one_line(tmp_path, capsys, name, content, words):
    folder = tmp_path if name == "study.csv" else write_run(tmp_path / "run")
    (folder / name).write_text(content, encoding="latin-1")
    assert main([str(folder)]) == 2
    line, = capsys.readouterr().err.splitlines()
    assert name in line and words in line
