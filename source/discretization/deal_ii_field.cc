#include <embrittle/discretization/deal_ii_field.h>

#include "base/compatibility.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>

namespace Embrittle {
using namespace dealii;

template <int dim>
DealIIField<dim>::DealIIField(const Field<dim> &field)
    : mapping(field.discretization.degree), dof_handler(field.discretization.specimen.mesh),
      field(field) {
  const unsigned int degree = field.discretization.degree;
  if (field.layout == Layout::points)
    dof_handler.distribute_dofs(FE_DGQArbitraryNodes<dim>(QGauss<1>(degree + 1)));
  else if (field.layout == Layout::cell_nodes)
    dof_handler.distribute_dofs(FE_DGQ<dim>(degree));
  else if (field.n_components == 1)
    dof_handler.distribute_dofs(FE_Q<dim>(degree));
  else
    dof_handler.distribute_dofs(FESystem<dim>(FE_Q<dim>(degree), field.n_components));

  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
  Compatibility::reinit_constraints(constraints, owned, relevant);
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  constraints.close();

  vector.reinit(owned, relevant, field.discretization.communicator);
  const std::vector<double> own =
      field.layout == Layout::uniform ? field.at_nodes() : field.values();
  for_each_value([&](const types::global_dof_index dof, const std::size_t index) {
    if (owned.is_element(dof))
      vector[dof] = own[index];
  });
  vector.update_ghost_values();
}

template <int dim>
void DealIIField<dim>::for_each_value(
    const std::function<void(types::global_dof_index, std::size_t)> &visit) const {
  const Discretization<dim> &discretization = field.discretization;
  const FiniteElement<dim> &element = dof_handler.get_fe();
  const auto lexicographic =
      FETools::hierarchic_to_lexicographic_numbering<dim>(discretization.degree);
  std::vector<types::global_dof_index> dofs(element.n_dofs_per_cell());
  std::size_t c = 0;
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    cell->get_dof_indices(dofs);
    for (unsigned int i = 0; i < dofs.size(); ++i) {
      const auto [component, k] = element.system_to_component_index(i);
      visit(dofs[i],
            field.layout == Layout::points ? discretization.point_index(c, k)
            : field.layout == Layout::cell_nodes
                ? discretization.cell_node_index(c, k)
                : discretization.node_index(c, lexicographic[k]) * field.n_components + component);
    }
    ++c;
  }
}

template <int dim>
std::vector<double> DealIIField<dim>::values() const {
  const Discretization<dim> &discretization = field.discretization;
  const bool is_nodal = field.layout == Layout::nodes || field.layout == Layout::uniform;
  std::vector<double> result(is_nodal ? discretization.nodes().n_local * field.n_components
                             : field.layout == Layout::points ? discretization.n_points()
                                                              : discretization.n_cell_nodes());
  for_each_value([&](const types::global_dof_index dof, const std::size_t index) {
    if (vector.in_local_range(dof))
      result[index] = vector[dof];
  });
  if (is_nodal)
    discretization.nodes().complete(result, field.n_components);
  else if (field.layout == Layout::points)
    discretization.fill_last_batch(result);
  return result;
}

template class DealIIField<2>;
template class DealIIField<3>;
} // namespace Embrittle
