#include <embrittle/base/errors.h>
#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/places.h>

#include "deformation.h"
#include "local_formulas.h"

#include <deal.II/base/quadrature_lib.h>

namespace Embrittle {
using namespace dealii;

template <int dim>
PrescribedValues<dim>::PrescribedValues(const Discretization<dim> &discretization,
                                        const unsigned int n_components,
                                        std::vector<PlacedValue<dim>> entries)
    : entries(std::move(entries)), discretization(discretization), n_components(n_components) {}

template <int dim>
void PrescribedValues<dim>::setup() {
  const NodeSpace &nodes = discretization.nodes();
  entry_at.assign(nodes.n_local * n_components, -1);
  is_fixed.assign(entry_at.size(), 0);
  for (std::size_t e = 0; e < entries.size(); ++e) {
    const NodalVector marks = nodes_in(discretization, entries[e].place);
    for (std::size_t node = 0; node < nodes.n_local; ++node)
      if (marks[node] != 0 && !nodes.is_hanging(node)) {
        entry_at[node * n_components + entries[e].component] = static_cast<int>(e);
        is_fixed[node * n_components + entries[e].component] = 1;
      }
  }
}

template <int dim>
NodalVector PrescribedValues<dim>::values(const double time) const {
  NodalVector result(entry_at.size());
  LocalFormulas<dim> local(discretization, Layout::nodes);
  local.prepare(entries);
  share_errors(discretization.communicator, [&] {
    for (std::size_t i = 0; i < result.size(); ++i)
      if (entry_at[i] >= 0)
        result[i] = local(entries[entry_at[i]].value, i / n_components, time);
  });
  return result;
}

template <int dim>
SurfaceIntegrator<dim>::SurfaceIntegrator(const Discretization<dim> &discretization,
                                          const Areas areas)
    : discretization(discretization), kind_of_areas(areas) {
  const QGauss<dim - 1> gauss(discretization.degree + 1);
  for (unsigned int face = 0; face < rules.size(); ++face)
    for (unsigned int q = 0; q < gauss.size(); ++q) {
      Point<dim> unit;
      for (unsigned int d = 0, along = 0; d < dim; ++d)
        unit[d] = d == face / 2 ? face % 2 : gauss.point(q)[along++];
      rules[face].push_back({gauss.weight(q), discretization.shape_values(unit),
                             discretization.shape_gradients(unit)});
    }
}

template <int dim>
void SurfaceIntegrator<dim>::integrate(const std::vector<bool> &faces, const Integrand &integrand,
                                       NodalVector &result, const unsigned int n_components,
                                       const unsigned int component) const {
  for (std::size_t f = 0; f < faces.size(); ++f) {
    if (!faces[f])
      continue;
    const auto [cell, number] = discretization.boundary_faces[f];
    const unsigned int *nodes = discretization.nodes().of_cell(cell);
    for (const UnitPoint &unit : rules[number]) {
      Point<dim> position;
      Tensor<2, dim> jacobian;
      for (unsigned int k = 0; k < discretization.per_cell; ++k) {
        const Tensor<1, dim> x = discretization.node_positions[nodes[k]];
        position += unit.values[k] * x;
        jacobian += outer_product(x, unit.gradients[k]);
      }
      const Tensor<2, dim> inverse = invert(jacobian);
      const Tensor<1, dim> area =
          determinant(jacobian) * inverse[number / 2] * (number % 2 == 0 ? -1. : 1.);
      const double weight = unit.weight * area.norm() * discretization.circumference(position);
      FacePoint<dim> point = {position,     area / area.norm(), weight,
                              &unit.values, &unit.gradients,    inverse};
      if (kind_of_areas == Areas::deformed && discretization.deformation)
        point.weight *= discretization.deformation->area_ratio(f, point);
      const double value = integrand(f, point);
      for (unsigned int k = 0; k < discretization.per_cell; ++k)
        result[nodes[k] * n_components + component] += value * point.weight * unit.values[k];
    }
  }
}

template <int dim>
NodalVector SurfaceIntegrator<dim>::node_areas(const std::vector<bool> &faces) const {
  NodalVector areas(discretization.nodes().n_local);
  integrate(
      faces, [](std::size_t, const FacePoint<dim> &) { return 1.0; }, areas, 1, 0);
  discretization.nodes().condense(areas, 1);
  return areas;
}

template <int dim>
double SurfaceIntegrator<dim>::area(const std::vector<bool> &faces) const {
  const NodalVector areas = node_areas(faces);
  return Utilities::MPI::sum(std::accumulate(areas.begin(), areas.end(), 0.0),
                             discretization.communicator);
}

template <int dim>
NodalVector SurfaceIntegrator<dim>::mean_weights(const Place<dim> &place,
                                                 const unsigned int component) const {
  Place<dim> bare = place; // the nodes between its points would weigh as the cells there are small
  bare.parts = nullptr;
  bare.kind = place.parts ? Place<dim>::Kind::points : place.kind;
  NodalVector sizes = bare.kind == Place<dim>::Kind::boundary
                          ? node_areas(faces_in(discretization, place))
                          : nodes_in(discretization, bare);
  sizes.resize(discretization.nodes().n_owned);
  const double total = Utilities::MPI::sum(std::accumulate(sizes.begin(), sizes.end(), 0.0),
                                           discretization.communicator);
  NodalVector weights(discretization.nodes().n_local * dim);
  for (std::size_t i = 0; i < sizes.size() && total > 0; ++i)
    weights[i * dim + component] = sizes[i] / total;
  return weights;
}

template <int dim>
std::vector<std::vector<bool>>
SurfaceIntegrator<dim>::faces_by_entry(const std::vector<PlacedValue<dim>> &entries) const {
  std::vector<std::vector<bool>> faces;
  for (const PlacedValue<dim> &entry : entries) {
    const std::vector<bool> taken = faces_in(discretization, entry.place);
    for (std::size_t earlier = 0; earlier < faces.size(); ++earlier)
      for (std::size_t f = 0; f < taken.size(); ++f)
        if (taken[f] && entries[earlier].component == entry.component)
          faces[earlier][f] = false;
    faces.push_back(taken);
  }
  return faces;
}

template class PrescribedValues<2>;
template class PrescribedValues<3>;
template class SurfaceIntegrator<2>;
template class SurfaceIntegrator<3>;
} // namespace Embrittle
