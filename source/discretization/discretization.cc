#include <embrittle/base/errors.h>
#include <embrittle/discretization/fields.h>

#include "cell_kernel.h"
#include "reduction.h"

#include <deal.II/base/quadrature.h>
#include <deal.II/base/tensor_product_polynomials.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

namespace Embrittle {
using namespace dealii;

namespace {
template <int dim>
const TensorProductPolynomials<dim> &lagrange_basis(const unsigned int degree) {
  using Polynomials::LagrangeEquidistant;
  static const std::array<TensorProductPolynomials<dim>, 2> bases = {
      TensorProductPolynomials<dim>(LagrangeEquidistant::generate_complete_basis(1)),
      TensorProductPolynomials<dim>(LagrangeEquidistant::generate_complete_basis(2))};
  return bases.at(degree - 1);
}

template <typename Cell>
bool is_curved(const Cell &cell) {
  if (cell->manifold_id() != numbers::flat_manifold_id)
    return true;
  for (const unsigned int line : cell->line_indices())
    if (cell->line(line)->manifold_id() != numbers::flat_manifold_id)
      return true;
  return false;
}
/// Whether two tables by entry and lane agree, but for rounding.
template <std::size_t size>
bool lanes_agree(const std::array<double, size> &a, const std::array<double, size> &b) {
  std::array<double, batch_size> excess{};
  for (std::size_t i = 0; i < size; ++i)
    excess[i % batch_size] += std::abs(a[i] - b[i]) - 1e-11 * std::abs(a[i]);
  return *std::max_element(excess.begin(), excess.end()) <= 0;
}
} // namespace

template <int dim>
void Discretization<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_integer("Solver/Polynomial degree", "2", Range::closed(1, 2),
                             "The degree of the elements of all fields.");
}

template <int dim>
Discretization<dim>::Discretization(const Parameters &parameters, const Specimen<dim> &specimen)
    : specimen(specimen), communicator(specimen.communicator),
      degree(parameters.integer("Solver/Polynomial degree")),
      per_cell(Utilities::fixed_power<dim>(degree + 1)),
      named_fields(std::make_shared<Fields<dim>>(*this)), multiplicity(specimen.multiplicity()) {
  rebuild();
}

template <int dim>
void Discretization<dim>::rebuild() {
  cells.clear();
  cell_sizes.clear();
  boundary_faces.clear();
  for (const auto &cell : specimen.mesh.active_cell_iterators())
    if (cell->is_locally_owned()) {
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && !specimen.is_on_axis(cell->face(f)->center()))
          boundary_faces.push_back({static_cast<unsigned int>(cells.size()), f});
      cells.push_back(cell);
      cell_sizes.push_back(cell_size<dim>(cell));
    }
  vertex_space = std::make_shared<NodeSpace>(specimen.mesh, 1);
  node_space = degree == 1 ? vertex_space : std::make_shared<NodeSpace>(specimen.mesh, degree);

  place_nodes();
  share_errors(communicator, [&] { measure_cells(); });
  integrate_by_cell(weights, node_volumes);
  for (double &volume : node_volumes) // on the axis it is zero, but for distortion
    volume = std::max(volume, 0.0);
  recovery_weights = moments(PointVector(n_points(), 1));
}

template <int dim>
void Discretization<dim>::place_nodes() {
  const auto unit_nodes = unit_lattice<dim>(degree + 1, 0);
  const MappingQ<dim> mapping(degree);
  const FE_Nothing<dim> no_element;
  FEValues<dim> curved(mapping, no_element, Quadrature<dim>(unit_nodes), update_quadrature_points);
  const bool has_curves = specimen.mesh.get_manifold_ids() !=
                          std::vector<types::manifold_id>{numbers::flat_manifold_id};

  NodalVector coordinates(nodes().n_local * dim);
  std::vector<bool> is_placed(nodes().n_local);
  for (std::size_t c = 0; c < n_cells(); ++c) {
    const bool follows_manifold = has_curves && is_curved(cells[c]);
    if (follows_manifold)
      curved.reinit(cells[c]);
    for (unsigned int k = 0; k < per_cell; ++k)
      if (const std::size_t node = nodes().of_cell(c)[k]; !is_placed[node]) {
        const Point<dim> position = follows_manifold ? curved.quadrature_point(k)
                                                     : point_in_cell<dim>(cells[c], unit_nodes[k]);
        for (unsigned int d = 0; d < dim; ++d)
          coordinates[node * dim + d] = position[d];
        is_placed[node] = true;
      }
  }
  // Hanging nodes follow the coarser cell, which leaves no gaps in a curved mesh.
  if (has_curves)
    nodes().complete(coordinates, dim);
  else
    nodes().update_ghosts(coordinates, dim);
  node_positions.resize(nodes().n_local);
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    node_positions[i / dim][i % dim] = coordinates[i];
}

template <int dim>
void Discretization<dim>::measure_cells() {
  const std::size_t size = n_batches() * batch_size * per_cell;
  points.resize(size);
  weights.resize(size);

  jacobians.clear();
  jacobian_of_group.clear();

  with_kernel(*this, [&](auto kernel) {
    using Kernel = decltype(kernel);
    for (std::size_t first = 0; first < n_cells(); first += batch_size) {
      Lanes x[dim][Kernel::n], derivatives[dim][dim][Kernel::n];
      for (unsigned int d = 0; d < dim; ++d) {
        for (unsigned int i = 0; i < batch_size * Kernel::n; ++i)
          x[d][i % Kernel::n][i / Kernel::n] = node_positions[nodes().of_cell(first)[i]][d];
        Kernel::template interpolate<false>(x[d]);
        Kernel::differentiate(x[d], derivatives[d]);
      }
      for (unsigned int q = 0; q < Kernel::n; ++q) {
        typename decltype(jacobians)::value_type inverses;
        for (unsigned int lane = 0; lane < batch_size; ++lane) {
          const std::size_t p = point_index(first + lane, q);
          Tensor<2, dim> jacobian;
          double weight = first + lane < n_cells() ? 1 : 0;
          for (unsigned int d = 0, rest = q; d < dim; ++d, rest /= Kernel::n1) {
            points[p][d] = x[d][q][lane];
            weight *= Kernel::Tables::weights[rest % Kernel::n1];
            for (unsigned int e = 0; e < dim; ++e)
              jacobian[d][e] = derivatives[d][e][q][lane];
          }
          if (!(determinant(jacobian) > 0)) {
            std::ostringstream place;
            place << points[p];
            throw InputError("Geometry: the cell at (" + place.str() + ") is inverted. Correct " +
                             "the mesh there, or make it finer where the boundary is curved.");
          }
          weights[p] = weight * determinant(jacobian) * circumference(points[p]);
          const Tensor<2, dim> inverse = invert(jacobian);
          for (std::size_t i = 0; i < dim * dim; ++i)
            inverses[i * batch_size + lane] = inverse[i / dim][i % dim];
        }
        if (jacobians.empty() || !lanes_agree(inverses, jacobians.back()))
          jacobians.push_back(inverses);
        jacobian_of_group.push_back(jacobians.size() - 1);
      }
    }
  });
}

template <int dim>
unsigned int Discretization<dim>::node_of_vertex(const unsigned int v) const {
  unsigned int node = 0;
  for (unsigned int d = 0, stride = degree; d < dim; ++d, stride *= degree + 1)
    node += ((v >> d) & 1U) * stride;
  return node;
}

template <int dim>
double Discretization<dim>::circumference(const Point<dim> &point) const {
  return specimen.kinematics == Kinematics::axisymmetric ? 2 * numbers::PI * point[0] * multiplicity
                                                         : multiplicity;
}

template <int dim>
std::vector<double> Discretization<dim>::shape_values(const Point<dim> &unit) const {
  std::vector<double> values(per_cell);
  for (unsigned int k = 0; k < per_cell; ++k)
    values[k] = lagrange_basis<dim>(degree).compute_value(k, unit);
  return values;
}

template <int dim>
std::vector<Tensor<1, dim>> Discretization<dim>::shape_gradients(const Point<dim> &unit) const {
  std::vector<Tensor<1, dim>> gradients(per_cell);
  for (unsigned int k = 0; k < per_cell; ++k)
    gradients[k] = lagrange_basis<dim>(degree).compute_grad(k, unit);
  return gradients;
}

template <int dim>
void Discretization<dim>::evaluate(const NodalVector &field, const unsigned int n_components,
                                   const unsigned int component, PointVector *values,
                                   Gradient *gradients) const {
  AssertDimension(field.size(), nodes().n_local * n_components);
  AssertIndexRange(component, n_components);
  if (values != nullptr)
    values->resize(n_points());
  if (gradients != nullptr)
    for (PointVector &derivative : *gradients)
      derivative.resize(n_points());

  with_kernel(*this, [&](auto kernel) {
    using Kernel = decltype(kernel);
    for (std::size_t first = 0; first < n_cells(); first += batch_size) {
      Lanes value[1][Kernel::n], unit_gradient[dim][Kernel::n];
      Kernel::gather(nodes().of_cell(first), field.data() + component, n_components, value);
      Kernel::template interpolate<false>(value[0]);
      if (values != nullptr)
        std::memcpy(&(*values)[first * Kernel::n], value, sizeof(value));
      if (gradients == nullptr)
        continue;
      Kernel::differentiate(value[0], unit_gradient);
      for (int q = 0; q < Kernel::n; ++q) {
        const std::size_t p = point_index(first, q);
        Lanes gradient[dim];
        PointMap<dim>(*this, p).read_gradient(unit_gradient, q, gradient);
        for (unsigned int d = 0; d < dim; ++d)
          store_lanes(gradient[d], &(*gradients)[d][p]);
      }
    }
  });
}

template <int dim>
void Discretization<dim>::evaluate_by_cell(const CellNodeVector &field, PointVector &values) const {
  AssertDimension(field.size(), n_cell_nodes());
  values.resize(n_points());
  with_kernel(*this, [&](auto kernel) {
    using Kernel = decltype(kernel);
    for (std::size_t first = 0; first < n_cells(); first += batch_size) {
      Lanes value[Kernel::n];
      for (unsigned int lane = 0; lane < batch_size; ++lane)
        for (int k = 0; k < Kernel::n; ++k)
          value[k][lane] = field[std::min(first + lane, n_cells() - 1) * Kernel::n + k];
      Kernel::template interpolate<false>(value);
      std::memcpy(&values[first * Kernel::n], value, sizeof(value));
    }
  });
}

template <int dim>
void Discretization<dim>::integrate(const PointVector *source, const Gradient *flux,
                                    NodalVector &result, const unsigned int n_components,
                                    const unsigned int component) const {
  AssertDimension(result.size(), nodes().n_local * n_components);
  AssertIndexRange(component, n_components);
  AssertDimension(source != nullptr ? source->size() : n_points(), n_points());
  for (unsigned int d = 0; flux != nullptr && d < dim; ++d)
    AssertDimension((*flux)[d].size(), n_points());
  with_kernel(*this, [&](auto kernel) {
    using Kernel = decltype(kernel);
    for (std::size_t first = 0; first < n_cells(); first += batch_size) {
      Lanes value[1][Kernel::n], unit_flux[dim][Kernel::n];
      for (int q = 0; q < Kernel::n; ++q) {
        const std::size_t p = point_index(first, q);
        value[0][q] =
            source != nullptr ? load_lanes(&(*source)[p]) * load_lanes(&weights[p]) : Lanes{};
        if (flux == nullptr)
          continue;
        Lanes point_flux[dim];
        for (unsigned int d = 0; d < dim; ++d)
          point_flux[d] = load_lanes(&(*flux)[d][p]);
        PointMap<dim>(*this, p).write_flux(point_flux, q, unit_flux);
      }
      if (flux != nullptr)
        Kernel::add_transposed_derivative(unit_flux, value[0]);
      Kernel::template interpolate<true>(value[0]);
      Kernel::scatter_add(nodes().of_cell(first), value, result.data() + component, n_components);
    }
  });
}

template <int dim>
void Discretization<dim>::integrate_by_cell(const PointVector &weighted_values,
                                            CellNodeVector &result) const {
  result.resize(n_cells() * per_cell);
  with_kernel(*this, [&](auto kernel) {
    using Kernel = decltype(kernel);
    for (std::size_t first = 0; first < n_cells(); first += batch_size) {
      Lanes value[Kernel::n];
      std::memcpy(value, &weighted_values[first * Kernel::n], sizeof(value));
      Kernel::template interpolate<true>(value);
      for (std::size_t c = first; c < std::min(first + batch_size, n_cells()); ++c)
        for (int k = 0; k < Kernel::n; ++k)
          result[c * Kernel::n + k] = value[k][c - first];
    }
  });
}

template <int dim>
double Discretization<dim>::integral(const PointVector &values) const {
  AssertDimension(values.size(), n_points());
  return Utilities::MPI::sum(local_dot(weights, values, n_points()), communicator);
}

template <int dim>
double Discretization<dim>::integral_by_cell(const CellNodeVector &field) const {
  AssertDimension(field.size(), n_cell_nodes());
  return Utilities::MPI::sum(local_dot(node_volumes, field, n_cell_nodes()), communicator);
}

template <int dim>
NodalVector Discretization<dim>::moments(const PointVector &values) const {
  NodalVector result(nodes().n_local);
  if (specimen.kinematics != Kinematics::axisymmetric) {
    integrate(&values, nullptr, result, 1, 0);
  } else { // weights with the radius in them would vanish on the axis
    PointVector per_radius(n_points());
    for (std::size_t p = 0; p < n_points(); ++p)
      per_radius[p] = values[p] / points[p][0];
    integrate(&per_radius, nullptr, result, 1, 0);
  }
  nodes().send_to_owners(result, 1, VectorOperation::add);
  return result;
}

template <int dim>
NodalVector Discretization<dim>::recover_at_nodes(const PointVector &values) const {
  NodalVector result = moments(values);
  for (std::size_t i = 0; i < nodes().n_owned; ++i)
    result[i] /= recovery_weights[i];
  nodes().complete(result, 1);
  return result;
}

template <int dim>
NodalVector Discretization<dim>::average_at_nodes(const CellNodeVector &field) const {
  AssertDimension(field.size(), n_cell_nodes());
  NodalVector sums(2 * nodes().n_local), result(nodes().n_local);
  for (std::size_t i = 0; i < field.size(); ++i) {
    // A node on the axis has no volume, so it goes by that of its cell's middle.
    const double volume = node_volumes[i] + 1e-9 * node_volumes[i - i % per_cell + per_cell / 2];
    sums[2 * nodes().of_cell(0)[i]] += volume * field[i];
    sums[2 * nodes().of_cell(0)[i] + 1] += volume;
  }
  nodes().send_to_owners(sums, 2, VectorOperation::add);
  for (std::size_t i = 0; i < nodes().n_owned; ++i)
    result[i] = sums[2 * i] / sums[2 * i + 1];
  nodes().complete(result, 1);
  return result;
}

template <int dim>
CellNodeVector Discretization<dim>::by_cell(const NodalVector &field) const {
  AssertDimension(field.size(), nodes().n_local);
  CellNodeVector result(n_cell_nodes());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = field[nodes().of_cell(0)[i]];
  return result;
}

template <int dim>
void Discretization<dim>::fill_last_batch(PointVector &values) const {
  AssertDimension(values.size(), n_points());
  for (std::size_t c = n_cells(); c % batch_size != 0; ++c)
    for (unsigned int q = 0; q < per_cell; ++q)
      values[point_index(c, q)] = values[point_index(n_cells() - 1, q)];
}

template class Discretization<2>;
template class Discretization<3>;
} // namespace Embrittle
