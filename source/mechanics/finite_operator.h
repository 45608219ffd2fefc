#pragma once

#include "discretization/dilatation.h"
#include "logarithmic_strain.h"

namespace Embrittle {

/// The derivative of the nominal stress by the displacement gradient, at a group of points.
template <int dim>
struct NominalTangent {
  using Strain = LogarithmicStrain<dim>;

  typename Strain::Hessian whole;
  /// @name For the projection of the dilatation
  /// @{
  typename Strain::Gradient dilatation; ///< the derivative of the trace of the strain
  typename Strain::Gradient swelling;   ///< the nominal stress of a unit strain along each axis
  Lanes bulk;                           ///< the trace of the stress of that strain
  Lanes restraint; ///< the modulus against the dilatation that the projection hides
  /// @}
};

/// The operator with these `tangents`, one for each group of points. Under a load they need not be
/// definite, so the coarse levels of the multigrid get those of `material_tangent` at a group's
/// first point, which must be. It keeps references, and the `projection` may be null.
template <int dim>
std::unique_ptr<FieldOperator<dim>> make_finite_operator(
    const Discretization<dim> &discretization, const std::vector<NominalTangent<dim>> &tangents,
    std::function<NominalTangent<dim>(std::size_t)> material_tangent,
    const PointVector &inverse_radius, const DilatationProjection<dim> *projection);

} // namespace Embrittle
