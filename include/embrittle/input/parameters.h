#pragma once

#include <embrittle/base/source_place.h>
#include <embrittle/input/expression.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace Embrittle {

struct FormulaUnit;
struct NamedConstants;

/// Where a value was given.
struct Origin {
  std::string description;         ///< such as "case.prm, line 7"
  std::filesystem::path directory; ///< that relative paths in the value start from
  bool is_override = false;        ///< replaces an earlier value without a warning
};

/// One `key: value` entry of a list. The key is empty if the entry has none.
struct Assignment {
  std::string key;  ///< such as the name of a place, without its quotes
  Expression value; ///< what follows the colon
};

/// All parameters of a case, by paths such as "Material/Young modulus".
///
/// Unlike dealii::ParameterHandler it knows units, constants and where each value came from, so
/// every error names its line. It also notes what is read, to warn of values without effect.
///
/// Each rank has a copy, and nothing here communicates. Errors are thrown on the calling rank, so
/// read alike on all, best in a constructor: steps follow only the formulas of t that were read
/// before the run. Case, blanks, hyphens and underscores do not count in a path. To read a path
/// that was never declared throws std::logic_error.
class Parameters {
public:
  /// The kind of a value.
  enum class Type {
    text,       ///< from declare_text() or declare_verbatim()
    files,      ///< from declare_files()
    choice,     ///< from declare_choice()
    integer,    ///< from declare_integer()
    number,     ///< from declare_number()
    formula,    ///< from declare_formula()
    assignments ///< from declare_assignments()
  };

  /// All that is known of a parameter before a case sets it.
  struct Declaration {
    std::string path;                       ///< in the spelling that messages use
    Type type = Type::text;                 ///< says how validate() checks it
    std::string default_value;              ///< empty if there is none
    std::string description;                ///< for `--print-parameters` and for messages
    std::string unit = {};                  ///< of a bare number; others are converted to it
    Range range = {};                       ///< values outside it are errors
    Variables variables = {};               ///< that its formulas may use
    std::vector<std::string> choices = {};  ///< empty unless it is a choice
    Range usual = {};                       ///< values outside it draw a warning about units
    bool is_verbatim = false;               ///< if not, typographic marks become plain ones
    std::vector<FieldVariable> fields = {}; ///< that its formulas may use
  };

  /// @name Declaring
  /// Do this in a static `declare_parameters()`. An empty default is none. Declaring a path again
  /// does nothing if it is done alike, and else throws InputError.
  /// @{

  /// A value that is not checked. Read it with text() or list(), and its parts with parse().
  void declare_text(const std::string &path, const std::string &default_value,
                    const std::string &description, SourcePlace caller = {});
  /// As declare_text(), for a value that may hold a path, and so keeps its dashes and other marks.
  void declare_verbatim(const std::string &path, const std::string &default_value,
                        const std::string &description, SourcePlace caller = {});
  /// Paths, separated by ';', with no default. Read them with files().
  void declare_files(const std::string &path, const std::string &description,
                     SourcePlace caller = {});
  /// One of some words. The first choice is the default. Read it with choice().
  void declare_choice(const std::string &path, const std::vector<std::string> &choices,
                      const std::string &description, SourcePlace caller = {});
  /// A whole number. The `range` must bar negative ones. Read it with integer().
  void declare_integer(const std::string &path, const std::string &default_value, Range range,
                       const std::string &description, SourcePlace caller = {});
  /// A number in `unit`, which is empty for a pure one. Read it with number(). One whose default is
  /// "automatic" also takes that word, and needs number_unless_automatic().
  void declare_number(const std::string &path, const std::string &default_value,
                      const std::string &unit, Range range, const std::string &description,
                      SourcePlace caller = {});
  /// A number or a formula of the `variables`, such as `of_space`. Read it with formula().
  void declare_formula(const std::string &path, const std::string &default_value,
                       const std::string &unit, Range range, const Variables &variables,
                       const std::string &description, SourcePlace caller = {});
  /// A list of `key: formula` entries, such as values by region or conditions by place. Read it
  /// with assignments(), or through the Specimen.
  void declare_assignments(const std::string &path, const std::string &default_value,
                           const std::string &unit, Range range, const Variables &variables,
                           const std::string &description, SourcePlace caller = {});
  /// Lets a declared choice take a further word.
  void add_choice(const std::string &path, const std::string &choice);
  /// For a declared parameter: a constant outside these, other than 0, draws a warning about units.
  void declare_usual_range(const std::string &path, double lower, double upper);
  /// Lets the formulas of a declared parameter use a field. values_at_points() and
  /// PrescribedValues then give them its local value.
  void allow_field(const std::string &path, const FieldVariable &field);
  /// @}

  /// @name Setting
  /// @{

  /// For the library: sets a value, unchecked. Throws InputError if the path is not declared.
  void set(const std::string &path, const std::string &value, const Origin &origin);
  /// For the library: replaces the default of a declared parameter, before it is set.
  void change_default(const std::string &path, const std::string &value);
  /// Rises with each release that changes a default.
  static constexpr unsigned int newest_set_of_defaults = 3;
  /// For the library: an earlier one, if an earlier release began the run.
  unsigned int set_of_defaults = newest_set_of_defaults;
  /// For the library: overrides one of the Constants.
  void define(const std::string &name, const std::string &value, const Origin &origin);
  /// For the library: evaluates the constants and checks every value, after setting and before
  /// reading. Throws InputError.
  void validate();
  /// For the library: after validate(), gives `path` a value that follows from that of `source`.
  /// Messages name the source, and parameter files leave the value out.
  void derive(const std::string &path, const std::string &value, const std::string &source);
  /// @}

  /// @name Reading
  /// Each throws InputError if the value is not valid, or is needed and missing.
  /// @{

  /// Of a parameter of any kind, trimmed and without its quotes. Empty if there is no value.
  std::string text(const std::string &path) const;
  /// The text, split at each ';'. Empty if there is no value.
  std::vector<std::string> list(const std::string &path) const;
  /// Relative ones start from directory_of(). They need not exist.
  std::vector<std::filesystem::path> files(const std::string &path) const;
  /// In the spelling of the declaration.
  std::string choice(const std::string &path) const;
  /// Refuses a value with a fraction.
  unsigned int integer(const std::string &path) const;
  /// In the declared unit.
  double number(const std::string &path) const;
  /// As number(), but none for "automatic".
  std::optional<double> number_unless_automatic(const std::string &path) const;
  /// As number(), but none if there is neither a value nor a default.
  std::optional<double> number_if_set(const std::string &path) const;
  /// It checks the declared range whenever it is evaluated.
  Expression formula(const std::string &path) const;
  /// In the order of the case. Empty if there is no value.
  std::vector<Assignment> assignments(const std::string &path) const;
  /// A formula that is a part of the value of `path`. Without a `unit`, any is taken.
  Expression parse(const std::string &path, const std::string &part,
                   const std::optional<std::string> &unit, Range range = {},
                   const Variables &variables = no_variables) const;
  /// As parse(), for a number that is a difference: "5 degC" is then 5 K.
  double difference(const std::string &path, const std::string &part,
                    const std::optional<std::string> &unit) const;
  /// @}

  /// The path and where it was set, as messages start.
  std::string where(const std::string &path) const;
  /// Throws InputError, naming the path and where it was set. The `message` should give the cure.
  [[noreturn]] void fail(const std::string &path, const std::string &message) const;
  /// As fail(), to say that the case needs a value, with the parameter's description.
  [[noreturn]] void fail_as_missing(const std::string &path) const;
  /// Adds a warning to the log and the summary, once for each message. Only those of the first rank
  /// are shown.
  void warn(const std::string &path, const std::string &message) const;
  /// As warn(), for what the user should know, but need not change.
  void note(const std::string &path, const std::string &message) const;

  /// All of note() so far, each with its path.
  std::vector<std::string> notes() const { return collected_notes; }
  /// All warnings so far, perhaps with one for each value that was set but has not been read.
  std::vector<std::string> warnings(bool with_unread) const;
  /// The formulas read so far that use t.
  std::vector<Expression> formulas_of_time() const;

  /// @name For writing parameter files and documentation
  /// @{

  /// In the order in which they were made.
  std::vector<Declaration> declarations() const;
  /// That of one path.
  const Declaration &declaration(const std::string &path) const { return entry(path).declaration; }
  /// Whether the path may be read. It never throws.
  bool is_declared(const std::string &path) const;
  /// Whether a part of a value is a number with a unit, or a constant that is one.
  bool has_unit(const std::string &part) const { return bare_unit(part).has_value(); }
  /// For such a part: the unit of bare numbers of its kind, such as "MPa" for "210 GPa".
  std::optional<std::string> bare_unit(const std::string &part) const;
  /// Throws InputError, naming `path`, if `value` is a bare number that may as well be meant in the
  /// unit in which that constant is written.
  void check_value_for_constant(const std::string &path, const std::string &name,
                                const std::string &value) const;
  /// Whether one of the Constants has exactly that name.
  bool is_constant(const std::string &name) const;
  /// Of the Constants, sorted.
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
    bool is_derived = false;
  };
  struct Override {
    std::string name, value;
    Origin origin;
  };

  std::vector<Entry> entries;
  std::map<std::string, std::size_t> entry_numbers;                    ///< by comparable path
  std::vector<std::pair<std::string, std::string>> lines_of_constants; ///< each with its origin
  std::vector<Override> overridden_constants;
  std::shared_ptr<NamedConstants> constants; ///< null until validate()
  std::shared_ptr<const MeasuredHistories> tables;
  mutable std::vector<std::string> collected_warnings, collected_notes;
  mutable std::set<std::string> said;
  mutable std::map<std::string, Expression> time_dependent;

  void declare(Declaration declaration, SourcePlace caller);
  std::optional<std::size_t> find(const std::string &path) const;
  const Entry &entry(const std::string &path) const;
  const Entry &read(const std::string &path) const;

  Expression parse_declared(const Declaration &declaration, const std::string &part) const;
  /// The text with the factors that the units of its names ask for.
  std::string convert_units(const std::string &path, const std::string &written,
                            const Expression::Rules &rules, FormulaUnit &result) const;
  void evaluate_constants();
  void read_tables();
};

/// Splits `key: value` at the colon that is no part of a `? :`. Without one, the key is empty. Not
/// collective.
std::pair<std::string, std::string> split_assignment(const std::string &entry);

} // namespace Embrittle
