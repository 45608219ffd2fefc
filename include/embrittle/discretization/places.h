#pragma once

// Where a Place lies on the current mesh. All of this is collective.

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// A point of the specimen, as one rank holds it.
template <int dim>
struct CellPoint {
  std::size_t cell;
  std::vector<double> shape_values;
};

/// Empty on all ranks but one. Throws InputError, naming `path`, if the point is outside the body.
template <int dim>
std::optional<CellPoint<dim>> locate(const Discretization<dim> &discretization,
                                     const dealii::Point<dim> &point, const std::string &path);

/// For each cell, whether it is in the region.
template <int dim>
std::vector<bool> cells_in(const Discretization<dim> &discretization, const Place<dim> &region);

/// For each of the boundary faces, whether it is in the place.
template <int dim>
std::vector<bool> faces_in(const Discretization<dim> &discretization, const Place<dim> &place);

/// The faces that are marked in both.
inline std::vector<bool> intersection(std::vector<bool> a, const std::vector<bool> &b) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::logical_and<>());
  return a;
}

/// 1 at the nodes of the marked boundary faces, otherwise 0.
template <int dim>
NodalVector nodes_on(const Discretization<dim> &discretization, const std::vector<bool> &faces);

/// 1 at the nodes in the place, otherwise 0. A point stands for the nearest node that does not
/// hang.
template <int dim>
NodalVector nodes_in(const Discretization<dim> &discretization, const Place<dim> &place);

/// Throws InputError if nothing of the mesh is in the place.
template <int dim>
void require_not_empty(const Discretization<dim> &discretization, const Place<dim> &place);

/// For each cell, the last of the `values` whose region has it. Throws InputError if there is none.
template <int dim>
std::vector<const Expression *> formulas_by_cell(const Discretization<dim> &discretization,
                                                 const std::vector<PlacedValue<dim>> &values);

/// Values by region that the case must give.
template <int dim>
std::vector<PlacedValue<dim>> required_by_region(const Parameters &parameters,
                                                 const Specimen<dim> &specimen,
                                                 const std::string &path) {
  auto values = specimen.values_by_region(path);
  if (values.empty())
    parameters.fail_as_missing(path);
  return values;
}

/// One value for all regions.
template <int dim>
std::vector<PlacedValue<dim>> everywhere(const Discretization<dim> &discretization,
                                         const Expression &value) {
  return {{discretization.specimen.region("", "all"), value}};
}

/// The `values`, and `rest` in the cells that are in none of their regions. Not collective.
template <int dim>
std::vector<PlacedValue<dim>> or_else(const Discretization<dim> &discretization, const double rest,
                                      std::vector<PlacedValue<dim>> values) {
  values.insert(values.begin(), everywhere(discretization, Expression(rest))[0]);
  return values;
}

/// Values by region, at the quadrature points. Here and below, a cell in which the value jumps
/// takes its mean, and the mesh is refined until it resolves the values.
template <int dim>
PointVector values_at_points(const Discretization<dim> &discretization,
                             const std::vector<PlacedValue<dim>> &values, double time = 0);

/// Values by region, at the nodes of each cell.
template <int dim>
CellNodeVector values_at_cell_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values);

/// Values by region, as a complete field. Where they jump, a node takes the mean. The formulas may
/// use no field.
template <int dim>
NodalVector values_at_nodes(const Discretization<dim> &discretization,
                            const std::vector<PlacedValue<dim>> &values, double time);

/// As values_at_nodes() at t = 0. Only the first mesh resolves them, unless they `stay_resolved`.
template <int dim>
NodalVector initial_values_at_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values,
                                    bool stay_resolved = false);

/// The largest that any of the values gets in the body up to `end_time`, to some 10%.
template <int dim>
double largest_magnitude_until(const Discretization<dim> &discretization,
                               const std::vector<PlacedValue<dim>> &values, double end_time);

/// Whether some formula uses a field, such as T. Not collective.
template <int dim>
bool use_fields(const std::vector<PlacedValue<dim>> &values) {
  return std::any_of(values.begin(), values.end(),
                     [](const PlacedValue<dim> &entry) { return !entry.value.fields().empty(); });
}

/// Whether some formula uses t or a field, and so must be evaluated in each step. Not collective.
template <int dim>
bool may_change(const std::vector<PlacedValue<dim>> &values) {
  return use_fields(values) ||
         std::any_of(values.begin(), values.end(),
                     [](const PlacedValue<dim> &entry) { return entry.value.depends_on("t"); });
}

} // namespace Embrittle
