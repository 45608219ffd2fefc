#pragma once

#include <embrittle/base/text.h>
#include <embrittle/input/parameters.h>

namespace Embrittle {

/// A list `[region] [component]: value; ...`, evaluated at points with no mesh. It knows the
/// regions of "Geometry/Named regions", which are all that a built-in specimen has.
class PointValues {
public:
  /// With a `component` such as "yy", it takes the entries for that and those for none. Throws
  /// InputError for an unknown region.
  PointValues(const Parameters &parameters, const std::string &path,
              const std::string &component = "")
      : PointValues(parameters, path, parameters.assignments(path), component) {}
  /// With entries that have been made from those of the `path`.
  PointValues(const Parameters &parameters, const std::string &path,
              const std::vector<Assignment> &assignments, const std::string &component = "") {
    for (auto [key, value] : assignments) {
      const std::size_t start = key.find_last_of(" \t") + 1;
      const std::string word = comparable(key.substr(start));
      if (!component.empty() && word.size() == 2 && word.find_first_not_of("xyz") == word.npos) {
        if (word != component)
          continue;
        key = trim(key.substr(0, start));
      }
      entries.push_back({region_named(parameters, path, key), value});
    }
  }

  bool is_empty() const { return entries.empty(); }
  bool depends_on(const std::string &name) const {
    return std::any_of(entries.begin(), entries.end(), [&](const Entry &entry) {
      return entry.region.depends_on(name) || entry.value.depends_on(name);
    });
  }

  /// That of the last entry whose region has the point. `temperature` and `concentration` are for
  /// the formulas that use T and C.
  template <int dim>
  std::optional<double> at(const dealii::Point<dim> &point, const double time = 0,
                           const double temperature = 0, const double concentration = 0) const {
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
      if (entry->region(point) != 0)
        return value_with(entry->value, {point[0], point[1], dim == 3 ? point[dim - 1] : 0, time},
                          temperature, concentration);
    return std::nullopt;
  }

  /// Of a formula that may use T and C.
  static double value_with(const Expression &formula, const std::array<double, 4> &arguments,
                           const double temperature, const double concentration) {
    std::vector<double> fields;
    for (const FieldVariable &field : formula.fields())
      fields.push_back(field.field == local_temperature.field ? temperature : concentration);
    return formula.evaluate_with(arguments, fields.data());
  }

private:
  struct Entry {
    Expression region, value;
  };
  std::vector<Entry> entries;

  static Expression region_named(const Parameters &parameters, const std::string &path,
                                 const std::string &name) {
    if (name.empty() || comparable(name) == "all")
      return Expression(1);
    std::optional<Expression> found;
    std::vector<std::string> known;
    for (const auto &[region, condition] : parameters.assignments("Geometry/Named regions"))
      if (comparable(known.emplace_back(region)) == comparable(name))
        found = condition;
    if (!found)
      parameters.fail(path, "there is no region '" + name + "'." + suggest(name, known));
    return *found;
  }
};

} // namespace Embrittle
