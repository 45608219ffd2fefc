#pragma once

#include <embrittle/problems/problem.h>

#include "solvers/smoothing.h"

namespace Embrittle {

/// The hydrostatic stress that transport sees: a continuous field, which stays finite at a sharp
/// notch however small the cells get. It solves s - r^2 laplace s = sigma_H.
template <int dim>
class StressProjection {
public:
  static void declare_parameters(Parameters &parameters);
  explicit StressProjection(const ProblemContext<dim> &context);

  /// Call whenever the mesh has changed.
  void setup();

  /// The linear solve cuts the error of the last result by `reduction`, but not below `tolerance`
  /// relative to the field.
  const NodalVector &project(const PointVector &stress, double reduction, double tolerance);

  NodalVector smooth; ///< the last result, before the limit

private:
  const Discretization<dim> &discretization;
  Smoothing<dim> smoothing;
  double radius, limit = 0;
  PointVector limited;
  NodalVector result;
};

} // namespace Embrittle
