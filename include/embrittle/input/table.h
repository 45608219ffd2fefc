#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace Embrittle {

/// Columns of numbers from a CSV file, as a spreadsheet saves it: with commas, semicolons or tabs,
/// decimal points or commas, a title above the header, and empty rows.
class Table {
public:
  /// These throw InputError, naming the line. `source` is for messages.
  /// @{
  static Table read(const std::filesystem::path &file);
  Table(const std::string &text, std::string source);
  /// By its name in the header, in any letter case.
  std::vector<double> column(const std::string &name) const;
  /// @}

  std::vector<std::string> names;
  std::vector<std::string> units; ///< the cells of a line of units below the header, if any

private:
  struct Row {
    unsigned int line;
    std::vector<std::string> cells;
  };

  std::string source;
  char separator = ',';
  std::vector<Row> rows;
};

} // namespace Embrittle
