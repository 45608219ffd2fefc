#include "holding_forces.h"

#include "discretization/cell_loops.h"
#include "discretization/extrapolation.h"
#include "discretization/slits.h"
#include "discretization/stress_forces.h"
#include "discretization/tensor_fields.h"
#include "materials/damage_levels.h"

namespace Embrittle {

template <int dim>
void HoldingForces<dim>::hold(const PointTensors<dim> &stress, const Mask &is_fixed) {
  const NodeSpace &nodes = discretization.nodes();
  whole.assign(nodes.n_local * dim, 0);
  acting = whole;
  typename Discretization<dim>::Gradient scratch;
  add_forces_of_stress<dim>(discretization, stress, {}, scratch, whole);
  release_slits(stress);
  nodes.condense(whole, dim);

  double total = 0;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    whole[i] = is_fixed[i] != 0 ? 0 : whole[i];
    total += std::abs(whole[i]);
  }
  largest_stress = largest_component<dim>(stress, nodes.communicator);
  constexpr double interpolation_error = 1e-3; // of the force on a section
  is_unbalanced = dealii::Utilities::MPI::sum(total, nodes.communicator) >
                  interpolation_error * largest_stress * discretization.volume() /
                      discretization.specimen.longest_extent();
}

template <int dim>
void HoldingForces<dim>::release_slits(const PointTensors<dim> &stress) {
  const std::vector<bool> faces = Slits<dim>(discretization).faces();
  const SurfaceIntegrator<dim> surface(discretization);
  for (int s = 0; s < n_strain_components<dim>; ++s) {
    const std::array<int, 2> axes = mandel_indices[s];
    if (axes[1] >= dim)
      continue;
    const CellNodeVector values = extrapolate_to_cell_nodes(discretization, stress[s]);
    for (const int side : {0, 1}) {
      const auto traction = [&](const std::size_t face, const FacePoint<dim> &point) {
        const double *own =
            &values[discretization.cell_node_index(discretization.boundary_faces[face].cell, 0)];
        return -(s < 3 ? 0.5 : M_SQRT1_2) * point.normal[axes[1 - side]] *
               std::inner_product(point.shape_values->begin(), point.shape_values->end(), own, 0.0);
      };
      surface.integrate(faces, traction, whole, dim, axes[side]);
    }
  }
}

template <int dim>
void HoldingForces<dim>::follow_damage(const PointVector &degradation) {
  NodalVector lost(discretization.nodes().n_local);
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const double least = least_in_cell(discretization, degradation, c);
    for (unsigned int k = 0; k < discretization.per_cell; ++k) {
      double &value = lost[discretization.node_index(c, k)];
      value = std::max(value, 1 - Damage::borne_share(least));
    }
  }
  discretization.nodes().share_maximum(lost, 1);
  for (std::size_t i = 0; i < whole.size(); ++i)
    acting[i] = share * (1 - lost[i / dim]) * whole[i];
}

template <int dim>
bool HoldingForces<dim>::give_way() {
  constexpr double notch = 1. / 16; // each costs a solve up to a collapse
  if (!is_a_load())
    return false;
  share -= notch;
  return true;
}

template class HoldingForces<2>;
template class HoldingForces<3>;

} // namespace Embrittle
