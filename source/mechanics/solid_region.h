#pragma once

#include <embrittle/materials/solid_model.h>
#include <embrittle/problems/problem.h>

namespace Embrittle {

/// One solid model at the points of its regions, with its properties and its part of the state.
template <int dim>
class SolidRegion {
public:
  using Model = SolidModel<dim>;
  static constexpr const char *path = "Material/Model";

  /// Throws InputError.
  SolidRegion(const ProblemContext<dim> &context, const std::string &name);

  /// Throws InputError if some of the `points` lack a property. Collective.
  void check_properties() const;
  /// At `time`, or else before the run. Collective.
  void read_properties(std::optional<double> time, bool is_new_mesh);

  /// Gives `input` the properties and the accepted state of a point.
  void load(std::size_t point, typename Model::Input &input) const;
  /// Writes to the `accepted` or the `trial` vectors.
  static void store(const typename Model::PointState &state,
                    const std::vector<PointVector *> &vectors, std::size_t point);
  /// In plane stress, it also finds the strain along z. Hooke's law stands in for a plastic model
  /// if `is_elastic`. Throws NoConvergence.
  void evaluate(typename Model::Input &input, typename Model::Output &output,
                bool is_elastic) const;

  const std::string name;
  std::unique_ptr<Model> model;
  /// Those of the scalars, then of the components of each tensor.
  std::vector<PointVector *> accepted, trial;
  std::vector<std::size_t> points;

private:
  const Parameters &parameters;
  const Discretization<dim> &discretization;
  std::vector<std::vector<PlacedValue<dim>>> parameter_values;
  std::vector<PointVector> properties;
};

} // namespace Embrittle
