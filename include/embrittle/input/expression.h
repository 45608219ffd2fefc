#pragma once

#include <embrittle/base/constants.h>

#include <deal.II/base/point.h>

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dealii {
template <int dim>
class FunctionParser;
}

namespace Embrittle {

class FormulaBounds;
struct MeasuredHistories;

/// The values that a quantity may take. Nothing here communicates.
struct Range {
  double lower = -infinity; ///< in the unit of bare numbers
  double upper = infinity;  ///< likewise
  bool is_open = false;     ///< if so, both ends are left out

  /// Every finite value.
  static Range any() { return {}; }
  /// Above 0.
  static Range positive() { return {0, infinity, true}; }
  /// At least 0.
  static Range non_negative() { return {0, infinity, false}; }
  /// With both ends.
  static Range closed(const double lower, const double upper) { return {lower, upper, false}; }
  /// With neither end.
  static Range open(const double lower, const double upper) { return {lower, upper, true}; }

  /// False for every value that is not finite.
  bool contains(double value) const;
  /// For messages, as in "above 0 and below 1".
  std::string describe() const;
};

/// The names that an expression may use for its four arguments. An empty name bars the argument.
using Variables = std::array<std::string, 4>;
inline const Variables no_variables{};              ///< for a number
inline const Variables of_space{"x", "y", "z", ""}; ///< in mm; z is 0 in 2D
inline const Variables of_time{"", "", "", "t"};    ///< in s; also allows the columns of "Tables"
inline const Variables of_space_and_time{"x", "y", "z", "t"}; ///< both of those

/// A name by which a formula may use the local value of a field.
struct FieldVariable {
  std::string symbol; ///< in formulas. A constant or a table's column of that name comes first
  std::string field;  ///< its name among the Fields
  /// With each of these, steps look for a formula's kinks and pulses in time. The first also stands
  /// in wherever the field is not at hand.
  std::vector<double> typical_values;
  double lowest = -infinity; ///< a formula gets no value below this
  std::string unit = {};     ///< of its values
};

/// T, in K.
inline const FieldVariable local_temperature{"T", "temperature", {310, 650, 1300}, -infinity, "K"};
/// C, the hydrogen in the lattice, in wt ppm.
inline const FieldVariable local_concentration{"C", "concentration", {0}, 0, "wt ppm"};
/// The equivalent plastic strain.
inline const FieldVariable local_plastic_strain{"plastic_strain", "plastic_strain", {0}, 0};

/// A number, a number with a unit, or a formula, as the user wrote it. Parameters makes these.
/// Values are in the unit that the parameter was declared with.
///
/// Nothing here communicates, so evaluate at a rank's own points within share_errors().
class Expression {
public:
  static constexpr std::size_t max_length = 4000; ///< of the text, in characters

  /// What a text may hold.
  struct Rules {
    std::string origin;              ///< starts every error message
    std::optional<std::string> unit; ///< of a bare number; without one, any unit is taken
    Range range;                     ///< of the value
    Variables variables;             ///< that it may use
    std::shared_ptr<const MeasuredHistories> tables = nullptr; ///< for formulas that may use t
    std::vector<FieldVariable> fields = {};                    ///< that it may use
  };

  /// A constant, which no range checks.
  explicit Expression(double value = 0);

  /// Throws InputError if the text cannot be read or breaks the rules.
  Expression(const std::string &text, const std::map<std::string, double> &constants, Rules rules);

  /// At x, y, z and t. A field takes its first typical value; values_at_points() gives it the local
  /// one. Throws InputError, on this rank alone, if the value is out of range.
  double evaluate(const std::array<double, 4> &arguments) const;
  /// As evaluate(), but gives any value, even one that is not finite.
  double evaluate_unchecked(const std::array<double, 4> &arguments) const;
  /// As evaluate(), with a value for each of the fields().
  double evaluate_with(const std::array<double, 4> &arguments, const double *field_values) const;
  /// The fields that the formula uses.
  const std::vector<FieldVariable> &fields() const { return used_fields; }

  /// As evaluate(), at a point in mm and a time in s.
  template <int dim>
  double operator()(const dealii::Point<dim> &point, const double time = 0) const {
    return formula ? evaluate({point[0], point[1], dim == 3 ? point[dim - 1] : 0, time}) : constant;
  }

  /// As evaluate(), at the origin.
  double at_time(const double time) const { return evaluate({0, 0, 0, time}); }
  /// Whether it uses no variable, field or table.
  bool is_constant() const { return !formula; }
  /// Whether it is the constant 0. A formula such as `0 * t` is not.
  bool is_zero() const { return !formula && constant == 0; }
  /// Whether the formula has that name in it. The column of a table also counts as "t".
  bool depends_on(const std::string &name) const { return names.count(name) > 0; }
  /// Whether it uses x, y or z. A field does not count.
  bool varies_in_space() const { return depends_on("x") || depends_on("y") || depends_on("z"); }
  /// Where it was written, as error messages name it.
  const std::string &origin() const { return rules.origin; }
  /// For the library's own searches. Null for a constant.
  const FormulaBounds *bounds() const { return formula_bounds.get(); }

private:
  Rules rules;
  double constant = 0;
  std::set<std::string> names;
  std::shared_ptr<dealii::FunctionParser<3>> formula;
  std::shared_ptr<const FormulaBounds> formula_bounds;
  /// muParser gets four arguments, and knows no tables. Beyond that, the bounds on a point serve.
  bool is_beyond_parser = false;
  std::vector<FieldVariable> used_fields;
  std::vector<double> typical_values;
  std::vector<std::size_t> field_slots; ///< the unused argument that carries each field

  void compile(const std::string &text, const std::map<std::string, double> &constants);
  /// Adds the fields in use to `known`, and gives each an argument if there are enough.
  void find_fields(std::map<std::string, double> &known, std::vector<std::string> &arguments);
  double compute(std::array<double, 4> arguments, const double *field_values) const;
};

/// Whether formulas already give `name` a meaning, so that no constant may have it. Not collective.
bool is_reserved_name(const std::string &name);

} // namespace Embrittle
