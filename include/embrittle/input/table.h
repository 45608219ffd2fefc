#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace Embrittle {

class Parameters;

/// Columns of numbers from a CSV file, as a spreadsheet saves it: with commas, semicolons or tabs,
/// decimal points or commas, a title above the header, empty rows, and rows of totals.
class Table {
public:
  /// These throw InputError, naming the line. `source` is for messages.
  /// @{
  static Table read(const std::filesystem::path &file);
  Table(const std::string &text, std::string source);
  /// By its name in the header, in any letter case. The numbers are as written, in any unit.
  std::vector<double> column(const std::string &name) const;
  std::vector<double> column_at(std::size_t index) const;
  /// @}

  std::size_t n_rows() const;
  /// The file and the line of a row, for messages.
  std::string place_of(std::size_t row) const;

  std::string source;
  std::vector<std::string> names;
  std::vector<std::string> units; ///< the cells of a line of units below the header, if any
  /// What was left out, and what may have been misread. Each starts with a line or a column.
  std::vector<std::string> notes, warnings;

private:
  struct Body;
  std::shared_ptr<const Body> body;
};

/// A column in the unit `target`, or else in that of bare numbers of its kind. The table gets a
/// note of the conversion, or a warning if the unit is unknown. Throws InputError.
std::vector<double> converted_column(Table &table, std::size_t index,
                                     const std::optional<std::string> &target);

/// Says how many rows were read, with the table's notes and warnings, for the parameter `path`.
void report_table(const Table &table, const Parameters &parameters, const std::string &path);

} // namespace Embrittle
