#pragma once

#include "csv.h"

#include <map>

namespace Embrittle {

/// The cells of a CSV file, as a spreadsheet or a testing machine saves it: with commas, semicolons
/// or tabs, decimal points or commas, a title above the header, empty rows, and rows of totals.
class Table {
public:
  /// Whether a cell may be `empty`; or, if they are `allowed`, also say that it has no value.
  enum class Gaps { refused, empty, allowed };

  /// These throw InputError, naming the line. `source` is for messages.
  /// @{
  Table(const std::string &text, std::string source);
  /// The numbers as they are written, in any unit. A gap is NaN.
  std::vector<double> column_at(std::size_t index, Gaps gaps = Gaps::refused) const;
  /// @}

  std::size_t n_rows() const { return rows.size(); }
  const std::string &cell(std::size_t row, std::size_t index) const;
  unsigned int line_of(const std::size_t row) const { return rows[row].line; }
  /// The file and the line of a row, for messages.
  std::string place_of(std::size_t row) const;

  std::string source;
  std::vector<std::string> names;
  std::vector<std::string> units; ///< the cells of a line of units below the header, if any
  std::map<std::string, std::vector<unsigned int>> left_out; ///< lines, by the reason
  std::vector<std::string> warnings; ///< of what may be misread; each starts with a line

private:
  std::vector<CsvRecord> rows;
  bool may_group_by_commas = false, may_group_by_points = false; ///< as marks of thousands
};

} // namespace Embrittle
