#include "summary_rows.h"

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <set>

namespace Embrittle {
namespace {
const std::set<std::string> summary_labels = {
    "total", "totals",     "subtotal",   "grand total", "sum",
    "mean",  "mean value", "average",    "avg",         "median",
    "stdev", "std dev",    "st dev",     "stddev",      "standard deviation",
    "summe", "gesamt",     "mittelwert", "somme",       "moyenne",
    "suma",  "promedio",   "totale"};
/// A test may well have such a name, so these count only below another summary.
const std::set<std::string> doubtful_labels = {"min",   "max", "minimum", "maximum",
                                               "count", "std", "sd"};

std::vector<std::string> words_of(const std::string &cell) {
  std::vector<std::string> words;
  boost::split(words, boost::to_lower_copy(cell), boost::is_any_of(" .:_-()[]\n"));
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  return words;
}

/// The sums of the columns over some rows.
class Sums {
public:
  void add(const CsvRecord &row) {
    sums.resize(std::max(sums.size(), row.cells.size()));
    for (std::size_t c = 0; c < row.cells.size(); ++c)
      sums[c] += cell_as_number(row.cells[c]).value_or(0);
    ++n_rows;
  }

  /// In how many columns the row has the sum, or the mean, to the digits that it shows.
  std::size_t n_columns_with(const CsvRecord &row, const bool means) const {
    std::size_t n = 0;
    for (std::size_t c = 0; c < std::min(sums.size(), row.cells.size()) && n_rows > 1; ++c) {
      const std::string &cell = row.cells[c];
      const std::size_t mark = cell.find_last_of(".,");
      const double decimals = mark == cell.npos ? 0 : static_cast<double>(cell.size() - mark - 1);
      const double expected = means ? sums[c] / n_rows : sums[c];
      const double room = std::min(std::pow(10, -decimals), 0.01 * std::abs(expected));
      const auto value = cell_as_number(cell);
      n += value && std::abs(*value - expected) < room + 1e-9 * std::abs(expected) ? 1 : 0;
    }
    return n;
  }

  bool is_summed_up_by(const CsvRecord &row) const {
    const std::size_t n = count_numbers(row.cells);
    return n > 0 && (n_columns_with(row, false) == n || n_columns_with(row, true) == n);
  }

  unsigned int n_rows = 0;

private:
  std::vector<double> sums;
};

/// "Total" is enough in the first cell or the last row. Elsewhere the word may be a remark on a
/// test, so the numbers must bear it out.
bool is_labelled_summary(const CsvRecord &row, const Sums &all, const Sums &group,
                         const bool follows_summary, const bool is_last) {
  bool is_first = true;
  for (const std::string &cell : row.cells) {
    if (cell.empty())
      continue;
    const bool leads = std::exchange(is_first, false);
    if (cell_as_number(cell))
      continue;
    const auto words = words_of(cell);
    if (words.empty())
      continue;
    const std::string label = boost::join(words, " ");
    if (summary_labels.count(label) > 0 ? leads || follows_summary || is_last
                                        : follows_summary && doubtful_labels.count(label) > 0)
      return true;
    if (summary_labels.count(words.front()) + summary_labels.count(words.back()) > 0 &&
        (all.is_summed_up_by(row) || group.is_summed_up_by(row)))
      return true;
  }
  return false;
}

} // namespace

void remove_summary_rows(std::vector<CsvRecord> &rows, std::vector<unsigned int> &lines,
                         std::vector<std::string> &warnings) {
  std::vector<CsvRecord> kept;
  Sums all, group;
  for (CsvRecord &row : rows) {
    const bool follows_summary = group.n_rows == 0 && all.n_rows > 0;
    const bool is_last = &row == &rows.back();
    const bool adds_up = is_last && all.is_summed_up_by(row);
    if (is_labelled_summary(row, all, group, follows_summary, is_last) ||
        (adds_up && row.cells[0].empty() && !kept.back().cells[0].empty())) {
      lines.push_back(row.line);
      group = {};
      continue;
    }
    if (adds_up && all.n_rows > 2 && all.n_columns_with(row, false) > 1)
      warnings.push_back("line " + std::to_string(row.line) +
                         " is the sum of the rows above, and is read like them. " +
                         "If it is a total, label it so, or remove it.");
    all.add(row);
    group.add(row);
    kept.push_back(std::move(row));
  }
  rows = std::move(kept);
}

} // namespace Embrittle
