#pragma once

#include <embrittle/discretization/conditions.h>

namespace Embrittle {

/// Frictionless contact between the faces of each slit, or with their images in a plane of
/// symmetry.
///
/// Stiff springs act at the Gauss points of whichever side has the finer cells. The two sides may
/// be on different ranks, so each rank adds its part to a list of all gaps. Until the faces
/// overlap, only one point of each face is watched, and there are no springs. All functions are
/// collective.
template <int dim>
class SlitContact {
public:
  explicit SlitContact(const Discretization<dim> &discretization);

  /// Call whenever the mesh has changed, with the shear modulus at the points.
  void setup(const PointVector &mu);

  /// Turns contact on if the faces overlap, and returns whether it did. An energy of the
  /// `negligible` size is rounding.
  bool watch(const NodalVector &displacement, double negligible);
  /// After a step: turns contact off if no face bears on another.
  void release_if_open();

  /// The angle by which the faces that bear have turned, in the mean over their forces. The
  /// `gradient` is that of the displacement.
  double mean_turn(const std::array<typename Discretization<dim>::Gradient, dim> &gradient) const;

  /// Returns the energy of the springs, and keeps their forces.
  double compress(const NodalVector &displacement);
  /// Adds the forces that those answer, without condensing them. Not collective.
  void add_forces(NodalVector &forces) const;
  /// Has the springs that are compressed now make the tangent.
  void renew_tangent();
  /// Adds the product of the tangent with a complete field, without condensing it.
  void add_product(const NodalVector &field, NodalVector &product) const;

  double is_on = 0; ///< a number, as checkpoints hold it

private:
  /// How the nodes of one cell widen one gap.
  struct Side {
    std::size_t gap, cell;
    dealii::Tensor<1, dim> direction;
    std::vector<double> shape_values;
  };

  const Discretization<dim> &discretization;
  const SurfaceIntegrator<dim> surface;
  std::vector<double> moduli;     ///< by boundary face
  std::optional<bool> is_paired;  ///< at all points, or else at some; empty on a new mesh
  std::vector<Side> sides;        ///< of this rank
  std::vector<double> first_gaps; ///< this and the next three are alike on all ranks
  std::vector<double> springs, tangent_springs, tensions;

  void pair_faces();
  std::vector<double> widening(const NodalVector &field) const;
  void spread(const std::vector<double> &by_gap, NodalVector &forces) const;
};

} // namespace Embrittle
