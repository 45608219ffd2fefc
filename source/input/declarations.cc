// The part of Parameters that declares them.

#include <embrittle/base/errors.h>
#include <embrittle/base/text.h>
#include <embrittle/input/parameters.h>

namespace Embrittle {
namespace {
/// What two declarations differ in; empty if nothing but their descriptions.
std::string disagreement(const Parameters::Declaration &first,
                         const Parameters::Declaration &second) {
  const auto both = [](const std::string &what, const std::string &a, const std::string &b) {
    return "the " + what + ", '" + a + "' and '" + b + "'";
  };
  if (first.type != second.type || first.variables != second.variables)
    return "the kind of value";
  if (first.default_value != second.default_value)
    return both("default", first.default_value, second.default_value);
  if (first.unit != second.unit)
    return both("unit", first.unit, second.unit);
  if (first.range.describe() != second.range.describe())
    return both("range", first.range.describe(), second.range.describe());
  // The first may have gained choices since.
  if (second.choices.size() > first.choices.size() ||
      !std::equal(second.choices.begin(), second.choices.end(), first.choices.begin()))
    return both("choices", join(first.choices), join(second.choices));
  return "";
}
} // namespace

void Parameters::declare(Declaration declaration, const SourcePlace caller) {
  // A class template declares its parameters once for each dimension.
  if (const auto index = find(declaration.path)) {
    const Entry &first = entries[*index];
    if (const std::string what = disagreement(first.declaration, declaration); !what.empty())
      throw InputError("The parameter '" + declaration.path + "' is declared in " +
                       first.declared_at.describe() + ", and again in " + caller.describe() +
                       ". The two differ in " + what + ". Give the one in your own code another " +
                       "name, or remove its declaration and read the other.");
    return;
  }
  const std::string value = declaration.default_value;
  entry_numbers[comparable(declaration.path)] = entries.size();
  entries.push_back({std::move(declaration), value, std::nullopt, caller});
}

void Parameters::declare_text(const std::string &path, const std::string &default_value,
                              const std::string &description, const SourcePlace caller) {
  declare({path, Type::text, default_value, description}, caller);
}

void Parameters::declare_verbatim(const std::string &path, const std::string &default_value,
                                  const std::string &description, const SourcePlace caller) {
  declare({path, Type::text, default_value, description, "", {}, {}, {}, {}, true}, caller);
}

void Parameters::declare_files(const std::string &path, const std::string &description,
                               const SourcePlace caller) {
  declare({path, Type::files, "", description, "", {}, {}, {}, {}, true}, caller);
}

void Parameters::declare_choice(const std::string &path, const std::vector<std::string> &choices,
                                const std::string &description, const SourcePlace caller) {
  declare({path, Type::choice, choices.at(0), description, "", {}, {}, choices}, caller);
}

void Parameters::declare_integer(const std::string &path, const std::string &default_value,
                                 const Range range, const std::string &description,
                                 const SourcePlace caller) {
  declare({path, Type::integer, default_value, description, "", range}, caller);
}

void Parameters::declare_number(const std::string &path, const std::string &default_value,
                                const std::string &unit, const Range range,
                                const std::string &description, const SourcePlace caller) {
  declare({path, Type::number, default_value, description, unit, range}, caller);
}

void Parameters::declare_formula(const std::string &path, const std::string &default_value,
                                 const std::string &unit, const Range range,
                                 const Variables &variables, const std::string &description,
                                 const SourcePlace caller) {
  declare({path, Type::formula, default_value, description, unit, range, variables}, caller);
}

void Parameters::declare_assignments(const std::string &path, const std::string &default_value,
                                     const std::string &unit, const Range range,
                                     const Variables &variables, const std::string &description,
                                     const SourcePlace caller) {
  declare({path, Type::assignments, default_value, description, unit, range, variables}, caller);
}

void Parameters::add_choice(const std::string &path, const std::string &choice) {
  auto &choices = entries[find(path).value()].declaration.choices;
  if (!is_among(choice, choices))
    choices.push_back(choice);
}

void Parameters::change_default(const std::string &path, const std::string &value) {
  Entry &target = entries[find(path).value()];
  target.value = target.declaration.default_value = value;
}

void Parameters::allow_field(const std::string &path, const FieldVariable &field) {
  auto &fields = entries[find(path).value()].declaration.fields;
  const auto is_same = [&](const FieldVariable &other) { return other.symbol == field.symbol; };
  if (std::none_of(fields.begin(), fields.end(), is_same))
    fields.push_back(field);
}

void Parameters::declare_usual_range(const std::string &path, const double lower,
                                     const double upper) {
  entries[find(path).value()].declaration.usual = Range::closed(lower, upper);
}

} // namespace Embrittle
