#pragma once

#include <embrittle/problems/diffusing_field.h>

namespace Embrittle {

/// Estimates the errors of a DiffusingField, and chooses steps and cells by them. All functions are
/// collective.
template <int dim>
class FieldErrors {
public:
  using Equation = typename DiffusingField<dim>::Equation;

  /// The `capacity` and the `conductivity` are empty on a new mesh.
  FieldErrors(const ProblemContext<dim> &context, const std::string &name,
              const DiffusingField<dim> &problem, const Equation &equation,
              const PointVector &capacity, const PointVector &conductivity);

  /// `transfer_faces` are those of each entry of Equation::transfer.
  void begin_step(double time, double step, const std::vector<std::vector<bool>> &transfer_faces);
  void accept_step();

  /// The differences of the field that errors are measured against.
  double scale() const;
  /// From the largest `departure` of the field from its extrapolation, which is of this `order`.
  double wanted_step(double departure, double order) const;
  void limit_sizes(std::vector<double> &sizes) const;

  double has_started = 0; ///< a step has been accepted

private:
  const Parameters &parameters;
  const Discretization<dim> &discretization;
  const Specimen<dim> &specimen;
  const DiffusingField<dim> &problem;
  const Equation &equation;
  const PointVector &capacity, &conductivity;
  double step = 0;
  double lowest = 0, highest = 0; ///< of the accepted steps since the loads last jumped
  double largest_supply = 0, largest_source = 0, largest_inflow = 0; ///< of the whole run
  double pull = 0; ///< the difference that the ambient values are about to cause within the body

  double thinnest_side() const;
  /// The size of cell that a front gets, and the least that can be afforded.
  std::pair<double, double> front_cells() const;
  double shortest_step() const;
};

} // namespace Embrittle
