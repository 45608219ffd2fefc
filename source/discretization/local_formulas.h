#pragma once

#include <embrittle/base/errors.h>
#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/fields.h>

namespace Embrittle {

/// Of a complete scalar field, at a point of one of the boundary faces.
template <int dim>
double value_on_face(const Discretization<dim> &discretization, const NodalVector &field,
                     const std::size_t face, const FacePoint<dim> &point) {
  const std::size_t cell = discretization.boundary_faces[face].cell;
  double value = 0;
  for (unsigned int k = 0; k < discretization.per_cell; ++k)
    value += (*point.shape_values)[k] * field[discretization.node_index(cell, k)];
  return value;
}

/// Evaluates formulas with the local values of the fields that they use, such as T.
template <int dim>
class LocalFormulas {
public:
  /// For indices of `Layout::nodes` or of `Layout::points`. With `at_start`, a field "initial_NAME"
  /// stands in for "NAME".
  LocalFormulas(const Discretization<dim> &discretization, const Layout layout,
                const bool at_start = false)
      : discretization(discretization), layout(layout), at_start(at_start) {}

  /// Reads the fields of a formula, before it is evaluated. Collective.
  void prepare(const Expression &formula) {
    for (const FieldVariable &variable : formula.fields())
      if (copies.count(variable.field) == 0) {
        Fields<dim> &fields = discretization.fields();
        const std::string initial = "initial_" + variable.field;
        const Field<dim> &field =
            fields[at_start && fields.has(initial) ? initial : variable.field];
        copies[variable.field] = layout == Layout::nodes ? field.at_nodes() : field.at_points();
      }
  }
  void prepare(const std::vector<PlacedValue<dim>> &entries) {
    for (const PlacedValue<dim> &entry : entries)
      prepare(entry.value);
  }

  double operator()(const Expression &formula, const std::size_t index, const double time) const {
    const auto &positions =
        layout == Layout::nodes ? discretization.node_positions : discretization.points;
    return evaluate(formula, positions[index], time,
                    [&](const std::vector<double> &field) { return field[index]; });
  }

  /// On one of the boundary faces. The layout must be that of nodes.
  double on_face(const Expression &formula, const std::size_t face, const FacePoint<dim> &point,
                 const double time) const {
    return evaluate(formula, point.position, time, [&](const NodalVector &field) {
      return value_on_face(discretization, field, face, point);
    });
  }

  /// Anywhere, with the value that `pick` takes from each field.
  template <typename Pick>
  double evaluate(const Expression &formula, const dealii::Point<dim> &position, const double time,
                  const Pick &pick) const {
    if (formula.fields().empty())
      return formula(position, time);
    picked.clear();
    for (const FieldVariable &variable : formula.fields())
      picked.push_back(std::max(pick(copies.at(variable.field)), variable.lowest));
    return formula.evaluate_with({position[0], position[1], dim == 3 ? position[dim - 1] : 0, time},
                                 picked.data());
  }

private:
  const Discretization<dim> &discretization;
  Layout layout;
  bool at_start;
  std::map<std::string, std::vector<double>> copies;
  mutable std::vector<double> picked;
};

/// The integrals of each entry's formula times the shape functions, over its `faces`, not
/// condensed. Collective.
template <int dim>
NodalVector load_on_faces(const Discretization<dim> &discretization,
                          const SurfaceIntegrator<dim> &surface,
                          const std::vector<PlacedValue<dim>> &entries,
                          const std::vector<std::vector<bool>> &faces, const double time) {
  LocalFormulas<dim> local(discretization, Layout::nodes);
  local.prepare(entries);
  NodalVector load(discretization.nodes().n_local);
  share_errors(discretization.communicator, [&] {
    for (std::size_t e = 0; e < faces.size(); ++e) {
      const auto density = [&](const std::size_t face, const FacePoint<dim> &point) {
        return local.on_face(entries[e].value, face, point, time);
      };
      surface.integrate(faces[e], density, load, 1, 0);
    }
  });
  return load;
}

/// As values_at_cell_nodes(), for formulas that use fields. Collective.
template <int dim>
CellNodeVector values_with_fields_at_cell_nodes(const Discretization<dim> &discretization,
                                                const std::vector<PlacedValue<dim>> &values,
                                                const double time) {
  const auto formulas = formulas_by_cell(discretization, values);
  LocalFormulas<dim> local(discretization, Layout::nodes);
  local.prepare(values);
  CellNodeVector result(discretization.n_cell_nodes());
  std::vector<std::pair<const Expression *, double>> known(discretization.nodes().n_local);
  share_errors(discretization.communicator, [&] {
    for (std::size_t i = 0; i < result.size(); ++i) {
      const Expression *formula = formulas[i / discretization.per_cell];
      const std::size_t node = discretization.nodes().of_cell(0)[i];
      if (known[node].first != formula)
        known[node] = {formula, local(*formula, node, time)};
      result[i] = known[node].second;
    }
  });
  return result;
}

/// As values_at_points(), with the fields as they were at t = 0.
template <int dim>
PointVector initial_values_at_points(const Discretization<dim> &discretization,
                                     const std::vector<PlacedValue<dim>> &values);

} // namespace Embrittle
