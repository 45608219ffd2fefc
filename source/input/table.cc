#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/encoding.h>
#include <embrittle/input/table.h>

#include "summary_rows.h"
#include "unit_names.h"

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
bool has_missing_value(const Cells &cells) {
  return std::any_of(cells.begin(), cells.end(), [](const std::string &cell) {
    return boost::iequals(cell, "n/a") || boost::iequals(cell, "nan") ||
           (boost::starts_with(cell, "#") && cell.size() > 3 &&
            boost::to_upper_copy(cell) == cell && cell.find_first_of("/!?") != cell.npos);
  });
}

bool is_row_of_units(const Cells &cells) {
  const auto is_marked = [](const std::string &cell) {
    return cell == "-" || cell.find_first_of("([") == 0;
  };
  const auto n_units = std::count_if(cells.begin(), cells.end(), [&](const std::string &cell) {
    return is_marked(cell) || cell == "%" || is_unit(cell);
  });
  return is_marked(cells.back()) || std::count(cells.begin(), cells.end(), "-") > 0 ||
         2 * static_cast<std::size_t>(n_units) > count_filled(cells);
}

/// Whether the rows so far only describe the test, as "Temperature,23" does.
bool ends_a_preamble(const CsvRecord &header, const std::vector<CsvRecord> &rows) {
  return rows.size() < 100 && count_filled(header.cells) > 1 &&
         std::all_of(rows.begin(), rows.end(), [&](const CsvRecord &row) {
           return !cell_as_number(row.cells[0]) &&
                  (row.cells.size() < header.cells.size() || header.follows_gap);
         });
}

/// Finds the header and the units, and returns the rows below them.
std::vector<CsvRecord> take_header(std::vector<CsvRecord> records, Table &table) {
  std::vector<CsvRecord> rows;
  for (auto record = records.begin(); record != records.end(); ++record) {
    const Cells &cells = record->cells;
    const bool is_last = record + 1 == records.end();
    if (count_numbers(cells) > 0 || has_missing_value(cells)) {
      if (table.names.size() > 1)
        rows.push_back(std::move(*record));
    } else if (rows.empty() && count_filled(table.names) > 1 && is_row_of_units(cells)) {
      table.units = cells;
    } else if (rows.empty()) {
      const std::size_t width = is_last ? 2 : std::max<std::size_t>(record[1].cells.size(), 2);
      if (cells.size() >= std::min(table.names.size(), width))
        std::tie(table.names, table.units) = std::pair(cells, Cells());
    } else if (cells == table.names || cells == table.units) {
      continue; // repeated on a new page
    } else if (!is_last && ends_a_preamble(*record, rows)) {
      table.notes = {"the header is on line " + std::to_string(record->line)};
      std::tie(table.names, table.units) = std::pair(cells, Cells());
      rows.clear();
    } else if (count_filled(cells) == 1) {
      table.notes.push_back("line " + std::to_string(record->line) +
                            " has no numbers, and is left out");
    } else {
      rows.push_back(std::move(*record));
    }
  }
  return rows;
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

struct Table::Body {
  std::vector<CsvRecord> rows;
  bool has_commas = false, has_points = false; ///< as decimal marks
};

Table Table::read(const std::filesystem::path &file) {
  return {read_text_file(file, 10000000), file.string()};
}

Table::Table(const std::string &text, std::string source) : source(std::move(source)) {
  const char separator = find_separator(text);
  std::vector<CsvRecord> records = split_records(text, separator);
  for (CsvRecord &record : records)
    for (std::string &cell : record.cells)
      cell = trim(plain_punctuation(std::move(cell)));
  std::vector<CsvRecord> rows = take_header(std::move(records), *this);
  for (std::string &name : names)
    std::replace(name.begin(), name.end(), '\n', ' ');
  remove_summary_rows(rows, notes, warnings);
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
  const bool has_commas = is_decimal_mark(',', rows), has_points = is_decimal_mark('.', rows);
  body = std::make_shared<Body>(Body{std::move(rows), has_commas, has_points});
}

std::size_t Table::n_rows() const {
  return body->rows.size();
}

std::string Table::place_of(const std::size_t row) const {
  return source + ", line " + std::to_string(body->rows[row].line);
}

std::vector<double> Table::column(const std::string &name) const {
  const auto matches = [&](const std::string &known) {
    return comparable(known) == comparable(name);
  };
  const std::size_t index = std::find_if(names.begin(), names.end(), matches) - names.begin();
  if (index == names.size())
    throw InputError(source + ": there is no column '" + name + "'." + suggest(name, names));
  if (std::count_if(names.begin(), names.end(), matches) > 1)
    throw InputError(source + ": two columns are named '" + name + "'. Rename one.");
  return column_at(index);
}

std::vector<double> Table::column_at(const std::size_t index) const {
  std::vector<double> values;
  for (const CsvRecord &row : body->rows) {
    const std::string cell = index < row.cells.size() ? row.cells[index] : "";
    const auto refuse = [&](const std::string &cause) {
      throw InputError(place_of(values.size()) + ": '" + cell + "' in the column '" + names[index] +
                       "' " + cause);
    };
    const auto value = cell_as_number(cell);
    if (!value)
      refuse("is not a number. Mend the cell, or remove the row.");
    if ((may_be_thousands(cell, ',') && (body->has_points || !body->has_commas)) ||
        (may_be_thousands(cell, '.') && body->has_commas))
      refuse("may have a thousands separator. Save the numbers without them.");
    values.push_back(*value);
  }
  return values;
}

} // namespace Embrittle
