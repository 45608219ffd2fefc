#pragma once

// What differs between the supported versions of deal.II.

#include <deal.II/base/data_out_base.h>
#include <deal.II/grid/tria.h>

namespace Embrittle::Compatibility {

#if DEAL_II_VERSION_GTE(9, 6, 0)
template <int dim>
using CellStatus = dealii::CellStatus;
template <int dim>
constexpr auto cell_is_refined = dealii::CellStatus::cell_will_be_refined;
template <int dim>
constexpr auto cell_is_coarsened = dealii::CellStatus::children_will_be_coarsened;
#else
template <int dim>
using CellStatus = typename dealii::Triangulation<dim>::CellStatus;
template <int dim>
constexpr auto cell_is_refined = dealii::Triangulation<dim>::CELL_REFINE;
template <int dim>
constexpr auto cell_is_coarsened = dealii::Triangulation<dim>::CELL_COARSEN;
#endif

#if DEAL_II_VERSION_GTE(9, 5, 0)
constexpr auto fast_compression = dealii::DataOutBase::CompressionLevel::best_speed;
#else
constexpr auto fast_compression = dealii::DataOutBase::VtkFlags::best_speed;
#endif

template <int dim>
MPI_Comm communicator_of(const dealii::Triangulation<dim> &mesh) {
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}

template <typename Constraints>
void reinit_constraints(Constraints &constraints, [[maybe_unused]] const dealii::IndexSet &owned,
                        const dealii::IndexSet &relevant) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
}

} // namespace Embrittle::Compatibility
