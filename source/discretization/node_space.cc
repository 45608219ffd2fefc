#include <embrittle/discretization/node_space.h>

#include "base/compatibility.h"
#include "components.h"
#include "reduction.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/affine_constraints.h>

namespace Embrittle {
using namespace dealii;

namespace {
constexpr auto larger = [](const double a, const double b) { return b > a ? b : a; };

} // namespace

template <int dim>
NodeSpace::NodeSpace(const parallel::distributed::Triangulation<dim> &mesh,
                     const unsigned int degree)
    : communicator(Compatibility::communicator_of<dim>(mesh)) {
  static const std::array<FE_Q<dim>, 2> elements = {FE_Q<dim>(1), FE_Q<dim>(2)};
  const FE_Q<dim> &element = elements.at(degree - 1);
  DoFHandler<dim> dof_handler(mesh);
  dof_handler.distribute_dofs(element);
  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
  AffineConstraints<double> constraints;
  Compatibility::reinit_constraints(constraints, owned, relevant);
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  constraints.close();

  per_cell = element.n_dofs_per_cell();
  const auto lexicographic = element.get_poly_space_numbering_inverse();
  std::vector<types::global_dof_index> global_nodes, indices(per_cell), ghost_nodes;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      cell->get_dof_indices(indices);
      for (const unsigned int k : lexicographic)
        global_nodes.push_back(indices[k]);
    }

  for (const auto node : global_nodes) {
    if (!owned.is_element(node))
      ghost_nodes.push_back(node);
    if (const auto *entries = constraints.get_constraint_entries(node))
      for (const auto &entry : *entries)
        if (!owned.is_element(entry.first))
          ghost_nodes.push_back(entry.first);
  }
  std::sort(ghost_nodes.begin(), ghost_nodes.end());
  IndexSet ghosts(owned.size());
  ghosts.add_indices(ghost_nodes.begin(), std::unique(ghost_nodes.begin(), ghost_nodes.end()));
  const auto &scalar = partitioners.try_emplace(1, owned, ghosts, communicator).first->second;
  n_owned = scalar.locally_owned_size();
  n_local = n_owned + scalar.n_ghost_indices();
  n_global = owned.size();

  for (const auto node : global_nodes)
    cell_nodes.push_back(scalar.global_to_local(node));
  while (cell_nodes.size() / per_cell % batch_size != 0 || cell_nodes.size() % per_cell != 0)
    cell_nodes.push_back(cell_nodes[cell_nodes.size() - per_cell]);

  first_master = {0};
  for (unsigned int node = 0; node < n_local; ++node) {
    if (const auto *entries = constraints.get_constraint_entries(scalar.local_to_global(node))) {
      hanging_nodes.push_back(node);
      for (const auto &[master, weight] : *entries)
        all_masters.push_back({scalar.global_to_local(master), weight});
    }
    first_master.push_back(all_masters.size());
  }
}

const Utilities::MPI::Partitioner &NodeSpace::partitioner(const unsigned int n_components) const {
  if (partitioners.count(n_components) == 0) {
    const auto &scalar = partitioners.at(1);
    IndexSet owned(n_global * n_components);
    IndexSet ghosts(n_global * n_components);
    owned.add_range(scalar.local_range().first * n_components,
                    scalar.local_range().second * n_components);
    for (const auto node : scalar.ghost_indices())
      ghosts.add_range(node * n_components, (node + 1) * n_components);
    partitioners.try_emplace(n_components, owned, ghosts, communicator);
  }
  return partitioners.at(n_components);
}

void NodeSpace::update_ghosts(NodalVector &vector, const unsigned int n_components) const {
  AssertDimension(vector.size(), n_local * n_components);
  const auto &pattern = partitioner(n_components);
  buffer.resize(pattern.n_import_indices());
  const ArrayView<double> ghosts(vector.data() + n_owned * n_components, pattern.n_ghost_indices());
  const ArrayView<const double> owned(vector.data(), n_owned * n_components);
  pattern.export_to_ghosted_array_start<double>(0, owned, make_array_view(buffer), ghosts,
                                                requests);
  pattern.export_to_ghosted_array_finish<double>(ghosts, requests);
}

void NodeSpace::send_to_owners(NodalVector &vector, const unsigned int n_components,
                               const VectorOperation::values operation) const {
  AssertDimension(vector.size(), n_local * n_components);
  const auto &pattern = partitioner(n_components);
  buffer.resize(pattern.n_import_indices());
  const ArrayView<double> ghosts(vector.data() + n_owned * n_components, pattern.n_ghost_indices());
  pattern.import_from_ghosted_array_start<double>(operation, 1, ghosts, make_array_view(buffer),
                                                  requests);
  const ArrayView<double> owned(vector.data(), n_owned * n_components);
  const ArrayView<const double> received(buffer.data(), buffer.size());
  pattern.import_from_ghosted_array_finish<double>(operation, received, owned, ghosts, requests);
}

void NodeSpace::complete(NodalVector &field, const unsigned int n_components) const {
  update_ghosts(field, n_components);
  in_groups_of_components(n_components,
                          [&](const std::size_t first, const auto n, const auto stride) {
                            double *entries = field.data() + first;
                            for (const unsigned int node : hanging_nodes) {
                              double values[n] = {};
                              for (const Weighted &master : masters(node))
                                for (std::size_t c = 0; c < n; ++c)
                                  values[c] += master.weight * entries[master.node * stride + c];
                              std::copy_n(values, n(), entries + node * stride);
                            }
                          });
}

void NodeSpace::condense(NodalVector &residual, const unsigned int n_components) const {
  in_groups_of_components(n_components,
                          [&](const std::size_t first, const auto n, const auto stride) {
                            double *entries = residual.data() + first;
                            for (const unsigned int node : hanging_nodes) {
                              double values[n];
                              for (std::size_t c = 0; c < n; ++c)
                                values[c] = std::exchange(entries[node * stride + c], 0.0);
                              for (const auto [master, weight] : masters(node))
                                for (std::size_t c = 0; c < n; ++c)
                                  entries[master * stride + c] += weight * values[c];
                            }
                          });
  send_to_owners(residual, n_components, VectorOperation::add);
}

void NodeSpace::share_maximum(NodalVector &vector, const unsigned int n_components) const {
  send_to_owners(vector, n_components, VectorOperation::max);
  update_ghosts(vector, n_components);
}

double NodeSpace::dot(const NodalVector &a, const NodalVector &b,
                      const unsigned int n_components) const {
  AssertIndexRange(n_owned * n_components, std::min(a.size(), b.size()) + 1);
  return Utilities::MPI::sum(local_dot(a, b, n_owned * n_components), communicator);
}

double largest_value(const std::vector<double> &values, MPI_Comm communicator) {
  return Utilities::MPI::max(
      values.empty() ? -HUGE_VAL : *std::max_element(values.begin(), values.end()), communicator);
}

std::pair<double, double> range_of(const std::vector<double> &values, MPI_Comm communicator) {
  std::array<double, 2> extremes = {-HUGE_VAL, -HUGE_VAL}; // the first is negated
  for (const double value : values)
    extremes = {std::max(extremes[0], -value), std::max(extremes[1], value)};
  MPI_Allreduce(MPI_IN_PLACE, extremes.data(), 2, MPI_DOUBLE, MPI_MAX, communicator);
  return {-extremes[0], extremes[1]};
}

double NodeSpace::largest_magnitude(const NodalVector &a, const unsigned int n_components) const {
  AssertIndexRange(n_owned * n_components, a.size() + 1);
  const double *x = a.data();
  return Utilities::MPI::max(
      reduce(
          n_owned * n_components, [=](const std::size_t i) { return std::abs(x[i]); }, larger),
      communicator);
}

double NodeSpace::largest_difference(const NodalVector &a, const NodalVector &b) const {
  AssertIndexRange(n_owned, std::min(a.size(), b.size()) + 1);
  const double *x = a.data(), *y = b.data();
  return Utilities::MPI::max(
      reduce(
          n_owned, [=](const std::size_t i) { return std::abs(x[i] - y[i]); }, larger),
      communicator);
}

template NodeSpace::NodeSpace(const parallel::distributed::Triangulation<2> &, unsigned int);
template NodeSpace::NodeSpace(const parallel::distributed::Triangulation<3> &, unsigned int);
} // namespace Embrittle
