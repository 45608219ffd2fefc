#include "statistics_file.h"

#include <embrittle/base/errors.h>

#include "files.h"
#include "input/csv.h"

#include <boost/serialization/string.hpp>

namespace Embrittle {
namespace {
const std::string statistics_file = "statistics.csv";

/// Without the last line, if a full disk has cut it short.
std::string whole_lines(const std::filesystem::path &directory) {
  std::string text = content_of(directory / statistics_file);
  text.resize(text.rfind('\n') + 1);
  return text;
}

/// The `columns`, with the values of a line.
Record with_cells(Record columns, const std::vector<std::string> &cells) {
  for (std::size_t k = 0; k < columns.entries.size(); ++k) {
    const std::string cell = k < cells.size() ? cells[k] : "";
    const std::optional<double> number = cell_as_number(cell);
    columns.entries[k].second = number || cell.empty() ? or_nothing(number) : Record::Value(cell);
  }
  return columns;
}
} // namespace

void append_statistics(const OutputDirectory &directory, const Record &row) {
  const bool is_first = row.number("step") == 0;
  if (is_first)
    directory.write_units(statistics_file, row);
  directory.append(statistics_file, (is_first ? row.csv_header() : "") + row.csv_row());
}

History rewind_statistics(const OutputDirectory &directory, const Record &last_row, Log &log) {
  std::string text;
  on_first_rank(directory.communicator, [&] {
    text = whole_lines(directory.path);
    if (last_row.entries.empty())
      std::filesystem::remove(directory.path / statistics_file);
  });
  History history;
  if (last_row.entries.empty())
    return history;
  std::string kept = last_row.csv_header();
  for (const CsvRecord &line :
       split_records(dealii::Utilities::MPI::broadcast(directory.communicator, text), ','))
    if (const Record row = with_cells(last_row, line.cells);
        row.has_number("step") && row.number("step") < last_row.number("step")) {
      history.add(row);
      kept += row.csv_row();
    }
  if (history.size() < last_row.number("step"))
    log.print("Warning: statistics.csv lacks rows from before the checkpoint.");
  history.add(last_row);
  directory.claim(statistics_file);
  directory.write_units(statistics_file, last_row);
  directory.write(statistics_file, kept + last_row.csv_row());
  return history;
}

Record read_last_row(const std::filesystem::path &directory) {
  const std::vector<CsvRecord> lines = split_records(whole_lines(directory), ',');
  Record columns;
  for (std::size_t k = 0; lines.size() > 1 && k < lines[0].cells.size(); ++k)
    columns.set(lines[0].cells[k], {});
  return lines.size() > 1 ? with_cells(columns, lines.back().cells) : columns;
}

} // namespace Embrittle
