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

/// The values that a quantity may take.
struct Range {
  double lower = -infinity;
  double upper = infinity;
  bool is_open = false;

  static Range any() { return {}; }
  static Range positive() { return {0, infinity, true}; }
  static Range non_negative() { return {0, infinity, false}; }
  static Range closed(const double lower, const double upper) { return {lower, upper, false}; }
  static Range open(const double lower, const double upper) { return {lower, upper, true}; }

  /// False for every value that is not finite.
  bool contains(double value) const;
  std::string describe() const;
};

/// The names that an expression may use for its four arguments. An empty name bars the argument.
using Variables = std::array<std::string, 4>;
inline const Variables no_variables{};
inline const Variables of_space{"x", "y", "z", ""};
inline const Variables of_time{"", "", "", "t"};
inline const Variables of_space_and_time{"x", "y", "z", "t"};

/// A name by which a formula may use the local value of a field.
struct FieldVariable {
  std::string symbol; ///< in formulas. A constant or a table's column of that name comes first
  std::string field;  ///< its name among the Fields
  /// With each of these, steps look for a formula's kinks and pulses in time. The first also stands
  /// in wherever the field is not at hand.
  std::vector<double> typical_values;
};

/// T, in K.
inline const FieldVariable local_temperature{"T", "temperature", {310, 650, 1300}};

/// A number, a number with a unit, or a formula, as the user wrote it.
class Expression {
public:
  static constexpr std::size_t max_length = 4000;

  struct Rules {
    std::string origin;              ///< starts every error message
    std::optional<std::string> unit; ///< of a bare number; without one, any unit is taken
    Range range;
    Variables variables;
    std::shared_ptr<const MeasuredHistories> tables = nullptr; ///< for formulas that may use t
    std::vector<FieldVariable> fields = {};                    ///< that it may use
  };

  explicit Expression(double value = 0);

  /// Throws InputError if the text cannot be read or breaks the rules.
  Expression(const std::string &text, const std::map<std::string, double> &constants, Rules rules);

  /// Throws InputError, on this rank alone, if the value is out of range.
  double evaluate(const std::array<double, 4> &arguments) const;
  double evaluate_unchecked(const std::array<double, 4> &arguments) const;
  /// As evaluate(), with a value for each of the fields().
  double evaluate_with(const std::array<double, 4> &arguments, const double *field_values) const;
  /// The fields that the formula uses.
  const std::vector<FieldVariable> &fields() const { return used_fields; }

  template <int dim>
  double operator()(const dealii::Point<dim> &point, const double time = 0) const {
    return formula ? evaluate({point[0], point[1], dim == 3 ? point[dim - 1] : 0, time}) : constant;
  }

  double at_time(const double time) const { return evaluate({0, 0, 0, time}); }
  bool is_constant() const { return !formula; }
  bool is_zero() const { return !formula && constant == 0; }
  bool depends_on(const std::string &name) const { return names.count(name) > 0; }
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

/// Whether formulas already give `name` a meaning, so that no constant may have it.
bool is_reserved_name(const std::string &name);

} // namespace Embrittle
