#include "formula_units.h"

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>

#include "formula_tree.h"

namespace Embrittle {
namespace {
bool is_among(const std::string &name, const std::initializer_list<const char *> &names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Whether a value that is to be multiplied by `factor` has that among its `plain_factor`.
bool has_converted(const double plain_factor, const double factor) {
  return std::abs(std::log(std::abs(plain_factor) / factor)) <
         std::abs(std::log(std::abs(plain_factor)));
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
    if (target && !target->empty() && value.unit.measures_like(Unit::of(*target)))
      convert(tree, value, Unit::of(*target).factor);
    else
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

  std::vector<std::string> notes;

private:
  const std::string &text;
  const std::function<FormulaUnit(const std::string &)> &unit_of_name;
  const std::optional<std::string> &target;
  std::multimap<std::size_t, std::string> insertions;

  void multiply_text(const FormulaTree &part, const double factor) {
    insertions.emplace(part.begin, "((");
    insertions.emplace(part.end, ") * " + format_number(factor, 17) + ")");
  }

  /// To the unit of the same kind that has this factor. `beside` is the plain factor of a term that
  /// it is added to.
  void convert(const FormulaTree &part, FormulaUnit &value, const double unit_factor,
               const double beside = 1) {
    const double factor = value.unit.factor / unit_factor;
    if (std::abs(factor - 1) < 1e-9)
      return;
    value.unit.factor = unit_factor;
    const std::string quoted = "'" + trim(text.substr(part.begin, part.end - part.begin)) + "'";
    const bool is_in_radians = value.has_pi && value.unit.exponents[Unit::degree] != 0;
    if (!is_in_radians && !has_converted(value.plain_factor / beside, factor)) {
      multiply_text(part, factor);
      notes.push_back(quoted + " is multiplied by " + format_number(factor) +
                      ", as its units ask.");
      return;
    }
    value.plain_factor /= factor;
    if (!is_in_radians && std::abs(std::abs(value.plain_factor / beside) - 1) > 0.01)
      notes.push_back("the units of " + quoted + " ask for a factor of " + format_number(factor) +
                      ", which its numbers are taken to include.");
  }

  /// What is left of a ratio such as Q / R, in which units of two sizes have cancelled.
  void settle(const FormulaTree &part, FormulaUnit &value) {
    const auto &exponents = value.unit.exponents;
    if (exponents[Unit::newton] == 0 && exponents[Unit::mole] == 0 && exponents[Unit::degree] == 0)
      convert(part, value, 1);
  }

  void to_radians(const FormulaTree &part, FormulaUnit &value) {
    if (value.unit.exponents[Unit::degree] == 1)
      convert(part, value, Unit::of("rad").factor);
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
    if (leaf.name.empty() || leaf.name == "pi") {
      FormulaUnit number = FormulaUnit::plain(leaf.name.empty() ? leaf.number : M_PI);
      number.has_pi = !leaf.name.empty();
      return number;
    }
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
      return common_unit(tree, values, 1);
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
    }
    return {};
  }

  static FormulaUnit product(const FormulaUnit &left, const FormulaUnit &right,
                             const double power) {
    FormulaUnit result;
    result.unit = left.unit.times(right.unit, power);
    result.plain_factor = left.plain_factor * std::pow(right.plain_factor, power);
    result.has_pi = left.has_pi || right.has_pi;
    result.is_plain = left.is_plain && right.is_plain;
    const FormulaUnit &warm = left.temperature.empty() && power == 1 ? right : left;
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
          return value.has_pi && value.unit.exponents[Unit::degree] == 0;
        });
    FormulaUnit result;
    for (std::size_t i = first; i < values.size(); ++i) {
      FormulaUnit &value = values[i];
      settle(tree.arguments[i], value);
      if (is_in_radians)
        to_radians(tree.arguments[i], value);
      if (value.unit.is_pure())
        continue;
      if (result.unit.is_pure())
        result = {value.unit, value.plain_factor, value.has_pi};
      else if (value.unit.measures_like(result.unit))
        convert(tree.arguments[i], value, result.unit.factor, result.plain_factor);
    }
    return result;
  }
};
} // namespace

FormulaUnit FormulaUnit::plain(const double number) {
  return {{}, number, false, true};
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
  // As in alpha * dT.
  if (target == "" && !result.temperature.empty() && !result.is_sum)
    warnings.push_back("'" + result.temperature +
                       "' is in degC or degF, so it counts from absolute zero. " +
                       "If it is a difference, write it in K.");
}

} // namespace Embrittle
