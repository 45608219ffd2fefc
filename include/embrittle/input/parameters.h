#pragma once

#include <embrittle/base/source_place.h>
#include <embrittle/input/expression.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace Embrittle {

/// Where a value was given.
struct Origin {
  std::string description;         ///< such as "case.prm, line 7"
  std::filesystem::path directory; ///< that relative paths in the value start from
  bool is_override = false;        ///< replaces an earlier value without a warning
};

/// One `key: value` entry of a list. The key is empty if the entry has none.
struct Assignment {
  std::string key;
  Expression value;
};

/// All parameters of a case, by paths such as "Material/Young modulus".
///
/// Unlike dealii::ParameterHandler it knows units, constants and where each value came from, so
/// every error names its line. It also notes what is read, to warn of values without effect.
class Parameters {
public:
  enum class Type { text, files, choice, integer, number, formula, assignments };

  struct Declaration {
    std::string path;
    Type type = Type::text;
    std::string default_value; ///< empty if there is none
    std::string description;
    std::string unit;
    Range range;
    Variables variables;
    std::vector<std::string> choices;
    Range usual; ///< values outside it draw a warning about units
    bool is_verbatim = false;
    std::vector<FieldVariable> fields = {}; ///< that its formulas may use
  };

  /// @name Declaring. A number whose default is "automatic" also takes that word.
  /// Declaring a path again does nothing if it is done alike, and else throws InputError.
  /// @{
  void declare_text(const std::string &path, const std::string &default_value,
                    const std::string &description, SourcePlace caller = {});
  /// As declare_text(), for a value that may hold a path, and so keeps its dashes and other marks.
  void declare_verbatim(const std::string &path, const std::string &default_value,
                        const std::string &description, SourcePlace caller = {});
  void declare_files(const std::string &path, const std::string &description,
                     SourcePlace caller = {});
  /// The first choice is the default.
  void declare_choice(const std::string &path, const std::vector<std::string> &choices,
                      const std::string &description, SourcePlace caller = {});
  void declare_integer(const std::string &path, const std::string &default_value, Range range,
                       const std::string &description, SourcePlace caller = {});
  void declare_number(const std::string &path, const std::string &default_value,
                      const std::string &unit, Range range, const std::string &description,
                      SourcePlace caller = {});
  void declare_formula(const std::string &path, const std::string &default_value,
                       const std::string &unit, Range range, const Variables &variables,
                       const std::string &description, SourcePlace caller = {});
  /// A list of `key: formula` entries, such as values by region or conditions by place.
  void declare_assignments(const std::string &path, const std::string &default_value,
                           const std::string &unit, Range range, const Variables &variables,
                           const std::string &description, SourcePlace caller = {});
  void add_choice(const std::string &path, const std::string &choice);
  void declare_usual_range(const std::string &path, double lower, double upper);
  /// Lets the formulas of a declared parameter use a field. values_at_points() and
  /// PrescribedValues then give them its local value.
  void allow_field(const std::string &path, const FieldVariable &field);
  /// @}

  /// @name Setting
  /// @{
  void set(const std::string &path, const std::string &value, const Origin &origin);
  /// Overrides one of the Constants.
  void define(const std::string &name, const std::string &value, const Origin &origin);
  /// Evaluates the constants and checks every value. Call it after setting and before reading.
  void validate();
  /// @}

  /// @name Reading. Each throws InputError if a value is needed and missing.
  /// @{

  std::string text(const std::string &path) const;
  std::vector<std::string> list(const std::string &path) const;
  std::vector<std::filesystem::path> files(const std::string &path) const;
  /// In the spelling of the declaration.
  std::string choice(const std::string &path) const;
  unsigned int integer(const std::string &path) const;
  double number(const std::string &path) const;
  std::optional<double> number_unless_automatic(const std::string &path) const;
  std::optional<double> number_if_set(const std::string &path) const;
  Expression formula(const std::string &path) const;
  std::vector<Assignment> assignments(const std::string &path) const;
  /// A formula that is a part of the value of `path`.
  Expression parse(const std::string &path, const std::string &part,
                   const std::optional<std::string> &unit, Range range = {},
                   const Variables &variables = no_variables) const;
  /// @}

  [[noreturn]] void fail(const std::string &path, const std::string &message) const;
  [[noreturn]] void fail_as_missing(const std::string &path) const;
  void warn(const std::string &path, const std::string &message) const;
  /// For what the user should know, but need not change.
  void note(const std::string &path, const std::string &message) const;

  std::vector<std::string> notes() const { return collected_notes; }
  /// All warnings so far, perhaps with one for each value that was set but has not been read.
  std::vector<std::string> warnings(bool with_unread) const;
  /// The formulas read so far that use t.
  std::vector<Expression> formulas_of_time() const;

  /// @name For writing parameter files and documentation
  /// @{
  std::vector<Declaration> declarations() const;
  bool is_declared(const std::string &path) const;
  bool is_constant(const std::string &name) const { return constants.count(name) > 0; }
  std::vector<std::string> constant_names() const;
  /// Where relative paths in the value start from.
  std::filesystem::path directory_of(const std::string &path) const;
  /// The value as a file in any directory must give it; none if it was neither set nor read.
  std::optional<std::string> value_in_use(const std::string &path) const;
  /// @}

private:
  struct Entry {
    Declaration declaration;
    std::string value;
    std::optional<Origin> origin;
    SourcePlace declared_at;
    mutable bool was_read = false;
  };
  struct Definition {
    std::string name, value;
    Origin origin;
  };

  std::vector<Entry> entries;
  std::map<std::string, std::size_t> entry_numbers; ///< by comparable path
  std::vector<Definition> overridden_constants;
  std::map<std::string, double> constants;
  std::shared_ptr<const MeasuredHistories> tables;
  mutable std::vector<std::string> collected_warnings, collected_notes;
  mutable std::set<std::string> said;
  mutable std::map<std::string, Expression> time_dependent;

  void declare(Declaration declaration, SourcePlace caller);
  std::optional<std::size_t> find(const std::string &path) const;
  const Entry &entry(const std::string &path) const;
  const Entry &read(const std::string &path) const;

  std::string where(const std::string &path) const;
  Expression parse_declared(const Declaration &declaration, const std::string &part) const;
  void evaluate_constants();
  void read_tables();
};

/// Splits `key: value` at the colon that is no part of a `? :`. Without one, the key is empty.
std::pair<std::string, std::string> split_assignment(const std::string &entry);

} // namespace Embrittle
