#pragma once

#include <embrittle/input/parameters.h>

#include "heading.h"
#include "table.h"

#include <functional>

namespace Embrittle {

/// What a column is wanted for.
struct ColumnRole {
  std::string what;      ///< as in "the stress"
  std::string parameter; ///< that names the column
  /// How well a heading tells that it is this; 0 if it does not.
  std::function<int(const Heading &)> fit;
};

/// Gives the columns of a table a meaning and a unit. Every kind of table is read through this.
///
/// A column is taken if its parameter names it, or if it alone fits best. All errors are
/// InputErrors. Nothing here communicates.
class TableReader {
public:
  /// `path` is the parameter that names the `file`. If it names several, this is the `number` of
  /// this one, and the parameters of the columns may have an entry for each.
  TableReader(const Parameters &parameters, std::string path, const std::filesystem::path &file,
              std::size_t number = 0);
  /// For a parameter that must name one file.
  TableReader(const Parameters &parameters, const std::string &path);

  /// The column that the parameter of the role names, if it is set.
  std::optional<std::size_t> chosen(const ColumnRole &role);
  /// That, or else the one that fits best. No column is taken twice.
  std::optional<std::size_t> find(const ColumnRole &role);
  std::size_t require(const ColumnRole &role);
  /// By its heading, or by the name in that. A unit after `name` replaces that of the heading.
  std::size_t named(const std::string &name, const std::string &parameter);
  /// Those that are not taken, and that hold numbers which do not merely count the rows.
  std::vector<std::size_t> open_columns() const;
  /// Of one of the `headings`, such as a ColumnRole is asked about.
  std::size_t column_of(const Heading &heading) const { return &heading - headings.data(); }
  bool is_taken(const std::size_t column) const { return taken.count(column) > 0; }
  /// Takes a column for a role, and notes that.
  std::size_t take(std::size_t column, const std::string &what);

  /// In the `target` unit; without one, in that of bare numbers of their kind.
  std::vector<double> values(std::size_t column, const std::optional<std::string> &target,
                             Table::Gaps gaps = Table::Gaps::refused);
  /// The unit of values() without a target; empty for none.
  std::string bare_unit(std::size_t column) const;
  /// For a column of no known kind. If it is named like "load_kN", formulas may or may not convert
  /// it.
  void refuse_unit_in_name(std::size_t column) const;
  bool counts_rows(std::size_t column) const;

  /// Refused in a short table, where each row counts; allowed in a log.
  Table::Gaps gaps_of_log() const;
  /// The rows in which none of these columns has a gap. The others are left out, with a warning.
  std::vector<std::size_t> complete_rows(const std::vector<const std::vector<double> *> &columns);
  /// `reason` follows the word "line", as "is a comment" does.
  void leave_out(std::size_t row, const std::string &reason, bool warns = false);
  void note(const std::string &text) { notes.push_back(text); }
  void warn(const std::string &text) { table.warnings.push_back(text); }
  /// Tells the parameters what was read, left out and converted.
  void report() const;

  [[noreturn]] void fail(const std::string &message) const;
  [[noreturn]] void fail_at(std::size_t row, const std::string &message) const;
  /// The headings, in quotes.
  std::string list(const std::vector<std::size_t> &columns) const;

  const Parameters &parameters;
  const std::string path;
  Table table;
  std::vector<Heading> headings;

private:
  std::size_t number;
  std::set<std::size_t> taken, converted; ///< the latter by values()
  std::vector<std::string> notes;
  std::set<std::string> alarming_reasons;
};

} // namespace Embrittle
