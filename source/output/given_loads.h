#pragma once

#include <embrittle/output/history.h>
#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Whether that list of the section "Loading" has a value other than zero.
inline bool has_load(const Parameters &parameters, const std::string &name) {
  const std::vector<Assignment> entries = parameters.assignments("Loading/" + name);
  return std::any_of(entries.begin(), entries.end(),
                     [](const Assignment &entry) { return !entry.value.is_zero(); });
}

/// The loads that a case prescribes, as one number each, at any time. The functions are collective.
/// Each takes the load factor of that time.
template <int dim>
class GivenLoads {
public:
  struct Load {
    std::string column; ///< in statistics.csv
    std::string unit;
    PlacedValue<dim> entry;
    bool cycles; ///< it follows the load factor
  };

  explicit GivenLoads(const Problems<dim> &problems);

  /// That of the largest magnitude on its place.
  double value(const Load &load, double time, double factor) const;
  /// For the formulas of the geometry, with the `force` of Elasticity.
  NominalLoads<dim> nominal(double force, double time, double factor) const;
  /// In MPa sqrt(m), as test reports give it; none if no formula does.
  std::optional<double> stress_intensity(double force, double time, double factor,
                                         double crack_length) const;

  /// The load factor of a time that has passed. It may go by the state, as under a constant range
  /// of K, so it is read from the loads of that row.
  double factor_at(double time, const History &rows) const;

  /// A `formula`'s K, with what the formula missed in a row, such as a residual stress. None if
  /// that row cannot tell.
  std::optional<double> beside_row(double formula, const History &rows, std::size_t row) const;

  /// Those that are not zero, and differ from the ones before. The measured force is not among
  /// them.
  std::vector<Load> loads;

private:
  const Problems<dim> &problems;
  std::vector<PlacedValue<dim>> tractions;
  unsigned int pulling_axis = 1;
  std::optional<Expression> applied_intensity;

  /// Returns all entries of the list.
  std::vector<PlacedValue<dim>> read(const std::string &path, const std::string &column);
};

} // namespace Embrittle
