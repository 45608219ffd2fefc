#pragma once

#include <embrittle/problems/problems.h>

#include "front_cells.h"

namespace Embrittle {

/// K_I, K_II and K_III, in MPa sqrt(m). The last is scaled so that the square of the length is E'
/// J.
using ModeIntensities = dealii::Tensor<1, 3>;

/// The domain integrals of J at the points of a front, on the present mesh. In 3D each is a mean
/// over a stretch of the front. All functions are collective, and give all ranks all values.
template <int dim>
class FrontIntegrals {
public:
  /// What one solution gives at a point.
  struct Reading {
    double square = 0;     ///< E' J, in MPa^2 m, which rounding may leave negative
    ModeIntensities modes; ///< in proportion to the true ones, and linear in the loads

    ModeIntensities intensities() const {
      return modes.norm() > 0 ? std::sqrt(std::max(square, 0.0)) / modes.norm() * modes : modes;
    }
  };

  FrontIntegrals(const Problems<dim> &problems, const CrackFront<dim> &front,
                 const FrontCells<dim> &cells);

  /// Of the present displacement.
  std::vector<Reading> read() const;
  /// Over the material about each point.
  std::vector<double> means(const PointVector &values) const;
  /// The largest of the values right at each point.
  std::vector<double> largest(const PointVector &values) const;

  std::vector<double> plane_moduli;   ///< E' at each point
  std::vector<double> tearing_scales; ///< by which ModeIntensities has K_III multiplied

private:
  /// A node or a Gauss point within the ring of its nearest point of the front.
  struct Member {
    std::size_t index, point;
    double radius; ///< as a share of the ring's
    double angle;  ///< from the way ahead
  };

  const Problems<dim> &problems;
  const Discretization<dim> &discretization;
  const std::vector<FrontPoint<dim>> &points;
  std::vector<double> widths; ///< of the Gaussians along the front
  /// For each point, those whose stretch of the front takes it in.
  std::vector<std::vector<std::size_t>> neighbours;
  std::vector<Member> nodes, gauss_points;

  double weight_for(std::size_t point, const dealii::Point<dim> &on_front) const;
  /// Sums over all ranks what each point has gathered, and then over its stretch.
  std::vector<double> smoothed(std::vector<double> gathered) const;
  /// With no part that would move the material through a surface.
  std::array<NodalVector, dim> forces_along_surfaces() const;
  std::vector<double> energy_release() const;
  /// Of the displacement, over the sound material about each point. It is zero in a plane of
  /// symmetry, where a ring is not whole.
  std::vector<dealii::Tensor<2, dim>> mean_gradients() const;
  ModeIntensities mode_densities(const Member &member, double pressure,
                                 const dealii::Tensor<2, dim> &mean_gradient) const;
};

} // namespace Embrittle
