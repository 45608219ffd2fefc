#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// A point of the specimen, as one rank holds it.
template <int dim>
struct CellPoint {
  std::size_t cell;                 ///< among Discretization::cells
  std::vector<double> shape_values; ///< of that cell's nodes, at the point
};

/// Finds a point, given in mm, on the current mesh. The result is empty on all ranks but one.
/// Throws InputError, naming `path`, if the point is outside the body. Collective.
template <int dim>
std::optional<CellPoint<dim>> locate(const Discretization<dim> &discretization,
                                     const dealii::Point<dim> &point, const std::string &path);

/// A complete field with `dim` components at such a point, on all ranks. Collective.
template <int dim>
dealii::Tensor<1, dim> vector_at(const Discretization<dim> &discretization,
                                 const NodalVector &field,
                                 const std::optional<CellPoint<dim>> &point) {
  dealii::Tensor<1, dim> result;
  for (unsigned int k = 0; point && k < discretization.per_cell; ++k)
    for (unsigned int d = 0; d < dim; ++d)
      result[d] +=
          point->shape_values[k] * field[discretization.node_index(point->cell, k) * dim + d];
  return dealii::Utilities::MPI::sum(result, discretization.communicator);
}

/// For each cell, whether it is in the region. Collective.
template <int dim>
std::vector<bool> cells_in(const Discretization<dim> &discretization, const Place<dim> &region);

/// For each of the boundary faces, whether it is in the place. None is, unless that is a boundary.
/// Collective.
template <int dim>
std::vector<bool> faces_in(const Discretization<dim> &discretization, const Place<dim> &place);

/// The faces that are marked in both, which must have one size. Not collective.
inline std::vector<bool> intersection(std::vector<bool> a, const std::vector<bool> &b) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::logical_and<>());
  return a;
}

/// 1 at the nodes of the marked boundary faces, otherwise 0. Collective.
template <int dim>
NodalVector nodes_on(const Discretization<dim> &discretization, const std::vector<bool> &faces);

/// 1 at the nodes in the place, otherwise 0. A point stands for the nearest node that does not
/// hang. Collective.
template <int dim>
NodalVector nodes_in(const Discretization<dim> &discretization, const Place<dim> &place);

/// Throws InputError if nothing of the mesh is in the place. Call it in Problem::check(), when the
/// mesh has resolved the place. Collective.
template <int dim>
void require_not_empty(const Discretization<dim> &discretization, const Place<dim> &place);

/// For each cell, the last of the `values` whose region has it, as a pointer into `values`, which
/// must not be empty. Throws InputError if a cell has none. Collective.
template <int dim>
std::vector<const Expression *> formulas_by_cell(const Discretization<dim> &discretization,
                                                 const std::vector<PlacedValue<dim>> &values);

/// As Specimen::values_by_region(), but throws InputError if the case gives none. Not collective.
template <int dim>
std::vector<PlacedValue<dim>> required_by_region(const Parameters &parameters,
                                                 const Specimen<dim> &specimen,
                                                 const std::string &path) {
  auto values = specimen.values_by_region(path);
  if (values.empty())
    parameters.fail_as_missing(path);
  return values;
}

/// One value for all regions. Not collective.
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

/// Values by region, at the quadrature points. Formulas get the present values of their fields. A
/// cell in which the value jumps takes its mean, and the mesh is refined until it resolves the
/// values.
///
/// `values` must not be empty: see or_else(). Throws InputError if a cell has no value, or one that
/// is out of range. Collective.
template <int dim>
PointVector values_at_points(const Discretization<dim> &discretization,
                             const std::vector<PlacedValue<dim>> &values, double time = 0);

/// As values_at_points(), at the nodes of each cell and at t = 0. The formulas may use no field:
/// they would get its typical value. Collective.
template <int dim>
CellNodeVector values_at_cell_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values);

/// As values_at_cell_nodes(), as a complete field at `time`. Where the values jump, a node takes
/// the mean. Collective.
template <int dim>
NodalVector values_at_nodes(const Discretization<dim> &discretization,
                            const std::vector<PlacedValue<dim>> &values, double time);

/// As values_at_nodes() at t = 0. Only the first mesh resolves them, unless they `stay_resolved`.
/// Collective.
template <int dim>
NodalVector initial_values_at_nodes(const Discretization<dim> &discretization,
                                    const std::vector<PlacedValue<dim>> &values,
                                    bool stay_resolved = false);

/// The largest magnitude that any of the formulas gets in the specimen's bounding box up to
/// `end_time`, to some 10%; 0 if there are none. Not collective.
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
