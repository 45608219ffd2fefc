#include "table.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "dates.h"
#include "encoding.h"
#include "heading.h"
#include "summary_rows.h"
#include "unit.h"

#include <boost/algorithm/string.hpp>

namespace Embrittle {
namespace {
using Cells = std::vector<std::string>;

/// A comma may be a decimal one, so it separates only if nothing else does.
char find_separator(const std::string_view text) {
  const auto n_rows_with = [start = text.substr(0, 300000)](const char mark) {
    const auto records = split_records(start, mark);
    return std::count_if(records.begin(), records.end(), [](const CsvRecord &record) {
      return record.cells.size() > 1 && count_numbers(record.cells) > 0;
    });
  };
  char separator = ',';
  auto n_rows = n_rows_with(separator);
  for (const char mark : {'|', '\t', ';'})
    if (const auto n = n_rows_with(mark); n > 0 && 2 * n >= n_rows) {
      separator = mark;
      n_rows = n;
    }
  return separator;
}

std::size_t count_filled(const Cells &cells) {
  return cells.size() - std::count(cells.begin(), cells.end(), "");
}

/// Such as a spreadsheet's #N/A.
bool is_missing_value(const std::string &cell) {
  return boost::iequals(cell, "n/a") || boost::iequals(cell, "nan") ||
         (boost::starts_with(cell, "#") && cell.size() > 3 && boost::to_upper_copy(cell) == cell &&
          cell.find_first_of("/!?") != cell.npos);
}

bool has_values(const Cells &cells) {
  return count_numbers(cells) > 0 || std::any_of(cells.begin(), cells.end(), is_missing_value);
}

bool is_row_of_units(const Cells &cells) {
  const auto is_marked = [](const std::string &cell) {
    return cell == "-" || cell.find_first_of("([") == 0;
  };
  const auto n_units = std::count_if(cells.begin(), cells.end(), [&](const std::string &cell) {
    return is_marked(cell) || is_unit(cell);
  });
  if (std::any_of(cells.begin(), cells.end(),
                  [](const std::string &cell) { return boost::iequals(cell, "max"); }))
    return false; // its "min" and "cycle" are names
  return is_marked(cells.back()) || is_among("-", cells) ||
         2 * static_cast<std::size_t>(n_units) > count_filled(cells);
}

/// Whether the rows so far only describe the test, as "Temperature,23" does. They may have widths
/// of their own.
bool ends_a_preamble(const CsvRecord &header, const std::vector<CsvRecord> &rows) {
  return rows.size() < 100 && count_filled(header.cells) > 1 &&
         std::all_of(rows.begin(), rows.end(), [&](const CsvRecord &row) {
           return !cell_as_number(row.cells[0]) && !is_moment(row.cells[0]) &&
                  (row.cells.size() < header.cells.size() || header.follows_gap);
         });
}

/// Finds the header and the units, and returns the rows below them.
std::vector<CsvRecord> take_header(std::vector<CsvRecord> records, Table &table) {
  std::vector<CsvRecord> rows;
  unsigned int line_of_header = 0, line_of_units = 0;
  const auto take_as_header = [&](const CsvRecord &record) {
    std::tie(table.names, table.units) = std::pair(record.cells, Cells());
    line_of_header = line_of_units = record.line;
    rows.clear();
  };
  std::vector<std::pair<unsigned int, const char *>> others;
  for (auto record = records.begin(); record != records.end(); ++record) {
    const Cells &cells = record->cells;
    const bool is_last = record + 1 == records.end();
    const char *reason = "has no numbers";
    if (has_values(cells) || is_moment(cells[0])) {
      if (table.names.size() > 1)
        rows.push_back(*record);
    } else if (rows.empty() && count_filled(table.names) > 1 && is_row_of_units(cells)) {
      table.units = cells;
      line_of_units = record->line;
    } else if (rows.empty()) {
      const std::size_t width = is_last ? 2 : std::max<std::size_t>(record[1].cells.size(), 2);
      if (cells.size() >= std::min(table.names.size(), width))
        take_as_header(*record);
    } else if (cells == table.names || cells == table.units) {
      reason = "repeats the header";
    } else if (!is_last && ends_a_preamble(*record, rows)) {
      take_as_header(*record);
    } else if (count_filled(cells) > 1) {
      rows.push_back(*record);
    }
    others.emplace_back(record->line, reason);
  }
  auto row = rows.begin();
  for (const auto &[line, reason] : others)
    if (row != rows.end() && row->line == line)
      ++row;
    else if (line != line_of_header && line != line_of_units)
      table.left_out[line < line_of_header ? "is above the header" : reason].push_back(line);
  return rows;
}

/// The data lines of Abaqus's *PLASTIC have no header, so the keyword's line becomes one, and all
/// other keywords with their data become empty.
std::string with_header_for_plastic(const std::string &text, const std::string &source) {
  std::istringstream lines(text);
  std::string result;
  bool is_found = false, is_within = false;
  for (std::string line; std::getline(lines, line); result += '\n') {
    if (line.rfind('*', 0) != 0) {
      result += is_within ? line : "";
    } else if (line.rfind("**", 0) != 0) {
      const std::vector<std::string> words = split(comparable(line), ',');
      is_within = words[0] == "*plastic";
      if (is_within && (is_found || (words.size() > 1 && words[1] != "hardening=isotropic")))
        throw InputError(
            source + ": '" + line +
            "' is not the only curve, or not a plain one. Keep one *PLASTIC, without options.");
      is_found = is_found || is_within;
      result += is_within ? "true stress,true plastic strain (-),temperature" : "";
    }
  }
  return is_found ? result : text;
}

/// A spreadsheet saves a column that it shows in per cent as "0.5%". If all cells of a column end
/// in one unit, that becomes the column's.
void take_units_from_cells(std::vector<CsvRecord> &rows, Table &table) {
  const auto ending_of = [](const std::string &cell) {
    return trim(cell.substr(std::min(cell.find_last_of("0123456789") + 1, cell.size())));
  };
  for (std::size_t c = 0; c < std::min(rows.back().cells.size(), table.names.size()); ++c) {
    const std::string unit = ending_of(rows.back().cells[c]);
    const auto agrees = [&](const CsvRecord &row) {
      return c >= row.cells.size() || row.cells[c].empty() ||
             (ending_of(row.cells[c]) == unit && row.cells[c] != unit);
    };
    const std::string stated =
        Heading(table.names[c], c < table.units.size() ? table.units[c] : "").unit;
    if (!is_unit(unit) || !(stated.empty() || stated == unit) ||
        !std::all_of(rows.begin(), rows.end(), agrees))
      continue;
    for (CsvRecord &row : rows)
      if (c < row.cells.size() && !row.cells[c].empty())
        row.cells[c] = trim(row.cells[c].substr(0, row.cells[c].size() - unit.size()));
    table.units.resize(std::max(table.units.size(), c + 1));
    table.units[c] = unit;
  }
}

/// Such as 1,701: it may have a decimal comma, or a thousands separator.
bool may_be_thousands(const std::string &cell, const char mark) {
  const std::size_t at = cell.find(mark), first = cell.find_first_not_of("+-");
  return at != std::string::npos && at > first && at <= first + 3 && cell[first] != '0' &&
         cell.size() == at + 4 && cell.find_first_not_of("0123456789", first) == at &&
         cell.find_first_not_of("0123456789", at + 1) == std::string::npos;
}

/// A mark is the file's decimal one if some number shows it to be, as 0,25 does.
bool is_decimal_mark(const char mark, const std::vector<CsvRecord> &rows) {
  for (const CsvRecord &row : rows)
    for (const std::string &cell : row.cells)
      if (const std::size_t at = cell.find(mark);
          at != cell.npos && at == cell.find_last_of(".,") && !may_be_thousands(cell, mark) &&
          cell_as_number(cell))
        return true;
  return false;
}
} // namespace

Table::Table(const std::string &saved, std::string source) : source(std::move(source)) {
  const std::string text =
      saved.find('*') == saved.npos ? saved : with_header_for_plastic(saved, this->source);
  const char separator = find_separator(text);
  std::vector<CsvRecord> records = split_records(text, separator, &left_out["is a comment"]);
  for (CsvRecord &record : records)
    for (std::string &cell : record.cells)
      cell = trim(plain_punctuation(std::move(cell)));
  rows = take_header(std::move(records), *this);
  for (std::string &name : names)
    std::replace(name.begin(), name.end(), '\n', ' ');
  remove_summary_rows(rows, left_out["sums up other rows"], warnings);
  if (rows.empty())
    throw InputError(this->source + ": there is no header with rows of numbers below it. Save at " +
                     "least two columns, with their names on top, as CSV.");

  for (const CsvRecord &row : rows) {
    if (row.cells.size() > names.size())
      throw InputError(
          this->source + ", line " + std::to_string(row.line) + ": there are more " +
          "cells than names in the header. With decimal commas, separate cells by ';'.");
    for (const std::string &cell : row.cells)
      if (!cell.empty() && (cell[0] == separator || cell.find('\n') != cell.npos) &&
          std::count(cell.begin(), cell.end(), separator) + 1 >= static_cast<long>(names.size()))
        warnings.push_back("line " + std::to_string(row.line) + " opens a quote that takes in " +
                           "what looks like a row. If it is a ditto mark, remove it.");
  }
  take_units_from_cells(rows, *this);
  // Semicolons come from a spreadsheet with decimal commas, unless a number shows otherwise.
  const bool has_points = is_decimal_mark('.', rows), has_commas = is_decimal_mark(',', rows);
  may_group_by_commas = has_points || !has_commas;
  may_group_by_points = has_commas || (separator == ';' && !has_points);
}

const std::string &Table::cell(const std::size_t row, const std::size_t index) const {
  static const std::string empty;
  const Cells &cells = rows[row].cells;
  return index < cells.size() ? cells[index] : empty;
}

std::string Table::place_of(const std::size_t row) const {
  return source + ", line " + std::to_string(line_of(row));
}

std::vector<double> Table::column_at(const std::size_t index, const Gaps gaps) const {
  std::vector<double> values;
  while (values.size() < n_rows()) {
    const std::string &cell = this->cell(values.size(), index);
    if (cell.empty() ? gaps != Gaps::refused
                     : gaps == Gaps::allowed && (cell == "-" || is_missing_value(cell))) {
      values.push_back(NAN);
      continue;
    }
    const auto refuse = [&](const std::string &cause) {
      throw InputError(place_of(values.size()) + ": '" + cell + "' in the column '" + names[index] +
                       "' " + cause);
    };
    const auto value = cell_as_number(cell);
    if (!value)
      refuse("is not a number. Correct the cell, or remove the row.");
    if ((may_be_thousands(cell, ',') && may_group_by_commas) ||
        (may_be_thousands(cell, '.') && may_group_by_points))
      refuse("may have a thousands separator. Save the numbers without them.");
    values.push_back(*value);
  }
  return values;
}

} // namespace Embrittle
