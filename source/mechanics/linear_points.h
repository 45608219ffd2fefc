#pragma once

#include <embrittle/discretization/state.h>

#include "discretization/deformation.h"
#include "logarithmic_strain.h"

namespace Embrittle {

/// The points of a body with finite strains whose own strain is linear, and its axes there.
///
/// The stretch of broken material is the opening of a crack. It has no bound, and no rotation of
/// its own, so after each step its axes turn as the material around it has. A point of a cell that
/// can no longer follow the flow keeps the shape and the axes that it last had. Each `p` is the
/// first point of a group.
template <int dim>
class LinearPoints {
public:
  using Groups = std::vector<LogarithmicStrain<dim>>;

  /// It sets the marks of the `shape`.
  LinearPoints(const Discretization<dim> &discretization, State<dim> &state,
               Deformation<dim> &shape);

  /// Goes back to the accepted state. Call it whenever the mesh has changed.
  void reset();
  /// With the accepted displacement gradient, after reset().
  void find_distortion(std::size_t p, const typename LogarithmicStrain<dim>::Gradient &gradient);
  /// Material that breaks within the step turns linear by degrees, and a drawn point that buckles
  /// at once. Returns whether any share has changed.
  bool follow_iterate(const PointVector &degradation, const Groups &groups);
  /// From now on, all that has begun to break is linear. Its axes turn at the next reset().
  /// Collective.
  void accept_step(const Groups &groups);

  /// The share of the strain that is linear.
  Lanes share(const std::size_t p) const {
    return are_all ? Lanes{} + 1
                   : clamped(load_lanes(&shape.brokenness[p]), load_lanes(&shape.is_distorted[p]),
                             Lanes{} + 1);
  }
  bool has_any(std::size_t p) const;
  LaneMatrix<dim> rotation(const std::size_t p) const {
    return are_all ? unit_matrix<dim>() : rotations[p / batch_size];
  }

  bool are_all = false; ///< if set, all points are linear, in the undeformed axes

private:
  const Discretization<dim> &discretization;
  Deformation<dim> &shape;
  std::vector<LaneMatrix<dim>> rotations; ///< by group

  struct {
    PointVector is_broken, is_distorted;
    std::array<PointVector, dim * dim> rotation; ///< less the identity
  } accepted;

  /// Calls `visit(index, row, column, lane)` for the entries of a matrix at each node of the cells
  /// of a batch.
  template <typename Visit>
  void for_each_node(std::size_t batch, const Visit &visit) const;
  /// By batch: the mean turn in the step of the solid around each cell, if any is near. Collective.
  std::vector<LaneMatrix<dim>> turns_of_surroundings(const Groups &groups) const;
};

} // namespace Embrittle
