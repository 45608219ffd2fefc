#include "formula_units.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "formula_tree.h"

namespace Embrittle {
namespace {
/// Whether a value that is to be multiplied by `factor` has that among its `plain_factor`.
bool has_converted(const double plain_factor, const double factor) {
  return std::abs(std::log(std::abs(plain_factor) / factor)) <
         std::abs(std::log(std::abs(plain_factor)));
}

/// In size, as far as people round such a number.
bool is_about(const double number, const double known) {
  return std::abs(std::abs(number) / known - 1) < 0.003;
}

std::string doubt_of(const std::string &name) {
  return "'" + name +
         "' is in degC or degF, so it counts from absolute zero. If it is a difference, write it "
         "in K.";
}

[[noreturn]] void refuse_as_difference(const std::string &name) {
  throw InputError(
      "'" + name + "' is in degC or degF, so it is a temperature from absolute zero, " +
      "but the formula takes one of those for a difference. Write the difference in K.");
}

/// Follows the units from the names of a formula up to its value.
class UnitTracer {
public:
  UnitTracer(const std::string &text,
             const std::function<FormulaUnit(const std::string &)> &unit_of_name,
             const std::optional<std::string> &target)
      : text(text), unit_of_name(unit_of_name), target(target) {}

  FormulaUnit trace_whole(const FormulaTree &tree) {
    FormulaUnit value = trace(tree);
    if (!target || target->empty() || !convert_like(tree, value, Unit::of(*target)))
      settle(tree, value);
    if (target == "K" && value.is_sum && std::abs(value.n_temperatures - 1) > 1e-9)
      refuse_as_difference(value.temperature);
    return value;
  }

  std::string converted_text() const {
    std::string result;
    std::size_t done = 0;
    for (const auto &[place, insertion] : insertions) {
      result += text.substr(done, place - done) + insertion;
      done = place;
    }
    return result + text.substr(done);
  }

  std::vector<std::string> notes, warnings;

private:
  const std::string &text;
  const std::function<FormulaUnit(const std::string &)> &unit_of_name;
  const std::optional<std::string> &target;
  std::multimap<std::size_t, std::string> insertions;

  void multiply_text(const FormulaTree &part, const double factor) {
    insertions.emplace(part.begin, "((");
    insertions.emplace(part.end, ") * " + format_number(factor, 17) + ")");
  }

  std::string quoted(const FormulaTree &part) const {
    return "'" + trim(text.substr(part.begin, part.end - part.begin)) + "'";
  }

  void put_in(const FormulaTree &part, const double factor) {
    multiply_text(part, factor);
    notes.push_back(quoted(part) + " is multiplied by " + format_number(factor) +
                    ", as its units ask.");
  }

  /// To the unit of the same kind that has this factor. `beside` is the plain factor of a term that
  /// it is added to.
  void convert(const FormulaTree &part, FormulaUnit &value, const double unit_factor,
               const double beside = 1) {
    const double factor = value.unit.factor / unit_factor;
    if (std::abs(factor - 1) < 1e-9)
      return;
    value.unit.factor = unit_factor;
    if (!has_converted(value.plain_factor / beside, factor))
      return put_in(part, factor);
    value.plain_factor /= factor;
    if (std::abs(std::abs(value.plain_factor / beside) - 1) > 0.01)
      notes.push_back("the units of " + quoted(part) + " ask for a factor of " +
                      format_number(factor) + ", which its numbers are taken to include.");
  }

  /// False if it is of another kind, though a mass times an acceleration is a force.
  bool convert_like(const FormulaTree &part, FormulaUnit &value, const Unit &wanted,
                    const double beside = 1) {
    if (!value.unit.measures_like(wanted)) {
      const Unit mechanical = wanted.in_mechanical_terms();
      if (!value.unit.in_mechanical_terms().measures_like(mechanical) ||
          wanted.exponents[Unit::degree] != 0)
        return false;
      to_radians(part, value);
      value.unit = {value.unit.in_mechanical_terms().factor * wanted.factor / mechanical.factor,
                    wanted.exponents};
    }
    convert(part, value, wanted.factor, beside);
    return true;
  }

  /// What is left of a ratio such as Q / R, in which units of two sizes have cancelled.
  void settle(const FormulaTree &part, FormulaUnit &value) {
    const auto &exponents = value.unit.exponents;
    if (exponents[Unit::newton] == 0 && exponents[Unit::mole] == 0 && exponents[Unit::degree] == 0)
      convert(part, value, 1);
  }

  void to_radians(const FormulaTree &part, FormulaUnit &value) {
    const double power = std::exchange(value.unit.exponents[Unit::degree], 0);
    const double factor = std::pow(Unit::of("rad").factor, -power);
    if (power != 0 && value.has_pi)
      value.plain_factor /= factor;
    else if (power != 0)
      put_in(part, factor);
  }

  /// A bare R or k in Q / (R * T) shows which unit of Q the user has in mind.
  void check_gas_constant(const FormulaTree &part, const FormulaUnit &value) const {
    for (const double constant : {8.314, 8314.0, 8.617e-5})
      if (value.unit.exponents[Unit::mole] == -1 && is_about(1 / value.plain_factor, constant))
        throw InputError("the energy in " + quoted(part) +
                         " is in kJ/mol. Write 8.314e-3 for the gas constant, " +
                         "or make that a constant with its unit, R = 8.314 J/(mol K).");
  }

  FormulaUnit trace(const FormulaTree &tree) {
    if (tree.arguments.empty())
      return trace_leaf(tree);
    std::vector<FormulaUnit> values;
    for (const FormulaTree &argument : tree.arguments)
      values.push_back(trace(argument));
    FormulaUnit result = apply(tree, values);
    result.varies = std::any_of(values.begin(), values.end(),
                                [](const FormulaUnit &value) { return value.varies; });
    return result;
  }

  FormulaUnit trace_leaf(const FormulaTree &leaf) {
    if (leaf.name.empty() || leaf.name == "pi")
      return FormulaUnit::plain(leaf.name.empty() ? leaf.number : M_PI);
    FormulaUnit value = unit_of_name(leaf.name);
    // The bare numbers beside it are in the unit of the parameter.
    if (const Unit wanted = Unit::of(stress_intensity_unit);
        target == stress_intensity_unit && value.unit.measures_like(wanted) &&
        !has_converted(value.plain_factor, value.unit.factor / wanted.factor)) {
      multiply_text(leaf, value.unit.factor / wanted.factor);
      value.unit = wanted;
    }
    return value;
  }

  FormulaUnit apply(const FormulaTree &tree, std::vector<FormulaUnit> &values) {
    const std::string &name = tree.name;
    if (is_among(name, {"*", "/"}))
      return product(values[0], values[1], name == "*" ? 1 : -1);
    if (name == "sqrt")
      return raised(values[0], 0.5);
    if (is_among(name, {"^", "pow"}) && values[1].is_plain)
      return raised(values[0], values[1].plain_factor);
    if (name == "negate")
      return product(values[0], FormulaUnit::plain(-1), 1);
    if (is_among(name, {"+", "-"}))
      return sum(tree, values, name == "+" ? 1 : -1);
    if (is_among(name, {"?", "if"}))
      return choice(tree, values);
    if (is_among(name, {"abs", "min", "max", "avg", "sum", "floor", "ceil", "int", "rint"}))
      return common_unit(tree, values, 0);
    if (is_among(name, {"<", ">", "<=", ">=", "==", "!=", "atan2"})) {
      common_unit(tree, values, 0);
      return {};
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_among(name, {"sin", "cos", "tan", "cot", "sec", "csc"}))
        to_radians(tree.arguments[i], values[i]);
      settle(tree.arguments[i], values[i]);
      check_gas_constant(tree.arguments[i], values[i]);
    }
    return {{}, 1, is_among(name, {"asin", "acos", "atan"})};
  }

  /// Each branch stands for the whole.
  FormulaUnit choice(const FormulaTree &tree, std::vector<FormulaUnit> &values) {
    FormulaUnit result = common_unit(tree, values, 1);
    for (const FormulaUnit &branch : {values[1], values[2]})
      if (branch.is_sum && std::abs(branch.n_temperatures - 1) > 1e-9)
        std::tie(result.temperature, result.is_sum, result.n_temperatures) =
            std::tie(branch.temperature, branch.is_sum, branch.n_temperatures);
    return result;
  }

  static FormulaUnit product(const FormulaUnit &left, const FormulaUnit &right,
                             const double power) {
    FormulaUnit result;
    result.unit = left.unit.times(right.unit, power);
    result.plain_factor = left.plain_factor * std::pow(right.plain_factor, power);
    result.has_pi = left.has_pi || right.has_pi;
    result.is_plain = left.is_plain && right.is_plain;
    const FormulaUnit &warm = left.temperature.empty() && power == 1 ? right : left;
    // As in alpha * dT, but not in R * T.
    const auto &beside = (&warm == &left ? right : left).unit.exponents;
    if (!warm.temperature.empty() && !warm.is_sum && power == 1 && beside[Unit::kelvin] == -1 &&
        beside[Unit::mole] == 0)
      refuse_as_difference(warm.temperature);
    result.temperature = warm.temperature;
    result.is_sum = warm.is_sum;
    if (right.is_plain)
      result.n_temperatures = left.n_temperatures * std::pow(right.plain_factor, power);
    else if (left.is_plain && power == 1)
      result.n_temperatures = right.n_temperatures * left.plain_factor;
    return result;
  }

  static FormulaUnit raised(const FormulaUnit &base, const double power) {
    FormulaUnit result = product(FormulaUnit::plain(1), base, power);
    result.temperature.clear();
    return result;
  }

  FormulaUnit sum(const FormulaTree &tree, std::vector<FormulaUnit> &values, const double sign) {
    const FormulaUnit &left = values[0], &right = values[1];
    if (left.is_plain && right.is_plain)
      return FormulaUnit::plain(left.plain_factor + sign * right.plain_factor);
    if (left.n_temperatures == 1 && right.is_plain && sign * right.plain_factor > 0 &&
        is_about(right.plain_factor, 273.15))
      throw InputError("'" + left.temperature + "' is in K already. Leave out the " +
                       format_number(right.plain_factor) + ".");
    // Either of the two may be the difference, but one is about the temperature of a room.
    constexpr double coldest_room = 270, warmest_room = 310;
    for (const auto &[warm, other] : {std::pair(&left, &right), std::pair(&right, &left)})
      if (sign > 0 && warm->n_temperatures == 1 && other->temperature.empty() &&
          other->number > coldest_room && other->number < warmest_room)
        warnings.push_back(doubt_of(warm->temperature));
    // As in T0 + dT * t, but not in T0 * (1 - t) + T1 * t.
    for (const FormulaUnit &term : values)
      if (target == "K" && !term.temperature.empty() && !term.is_sum && term.varies &&
          left.varies != right.varies)
        refuse_as_difference(term.temperature);
    FormulaUnit result = common_unit(tree, values, 0);
    result.temperature = right.temperature.empty() ? left.temperature : right.temperature;
    result.is_sum = true;
    result.n_temperatures = left.n_temperatures + sign * right.n_temperatures;
    return result;
  }

  /// Of the arguments from `first` on, which are alike. A bare number has the unit of the others.
  FormulaUnit common_unit(const FormulaTree &tree, std::vector<FormulaUnit> &values,
                          const std::size_t first) {
    const bool is_in_radians =
        std::any_of(values.begin() + first, values.end(), [](const FormulaUnit &value) {
          return value.has_pi && (value.unit.is_pure() || value.unit.exponents[Unit::degree] != 0);
        });
    FormulaUnit result;
    for (std::size_t i = first; i < values.size(); ++i) {
      FormulaUnit &value = values[i];
      settle(tree.arguments[i], value);
      if (is_in_radians)
        to_radians(tree.arguments[i], value);
      result.has_pi = result.has_pi || is_in_radians;
      if (value.unit.is_pure())
        continue;
      if (result.unit.is_pure())
        result = {value.unit, value.plain_factor, value.has_pi};
      else
        convert_like(tree.arguments[i], value, result.unit, result.plain_factor);
    }
    return result;
  }
};
} // namespace

FormulaUnit FormulaUnit::plain(const double number) {
  const bool has_pi = is_about(number, M_PI) || is_about(number, 2 * M_PI) ||
                      is_about(number, M_PI / 180) || is_about(number, 180 / M_PI);
  FormulaUnit result{{}, number, has_pi, true};
  result.number = number;
  return result;
}

FormulaUnit FormulaUnit::constant(const std::string &name, const Unit &written) {
  FormulaUnit result{unit_in_formulas(written)};
  if (written.zero != 0) {
    result.temperature = name;
    result.n_temperatures = 1;
  }
  return result;
}

FormulaUnit FormulaUnit::variable(const Unit &unit) {
  return {unit, 1, false, false, true};
}

ConvertedFormula::ConvertedFormula(
    const std::string &written, const std::function<FormulaUnit(const std::string &)> &unit_of_name,
    const std::optional<std::string> &target) {
  UnitTracer tracer(written, unit_of_name, target);
  result = tracer.trace_whole(FormulaTree::read(written));
  text = tracer.converted_text();
  notes = tracer.notes;
  warnings = tracer.warnings;
  if (const auto &exponents = result.unit.exponents;
      target && exponents[Unit::gram] > 0 && exponents[Unit::mole] == 0 &&
      !result.unit.measures_like(Unit::of(*target))) {
    if (is_about(result.plain_factor, 9.81))
      throw InputError("a mass is in g, and a length in mm. Make gravity a constant with its unit, "
                       "g = 9.81 m/s^2.");
    warnings.push_back("'" + written +
                       "' has a mass in g, and bare numbers that must match mm and N. " +
                       "Units on all its factors would be converted.");
  }
  // As in alpha * dT, with a bare alpha.
  if (target == "" && !result.temperature.empty() && !result.is_sum)
    warnings.push_back(doubt_of(result.temperature));
}

} // namespace Embrittle
