#include "solid_region.h"

#include <embrittle/discretization/places.h>

#include "discretization/local_formulas.h"
#include "materials/plane_stress.h"

namespace Embrittle {
namespace {
template <int dim>
void respond_elastically(const typename SolidModel<dim>::Input &input,
                         typename SolidModel<dim>::Output &output) {
  const double g = input.degradation;
  ElasticResponse<dim> response;
  isotropic_response(input.strain, {g * input.elastic.lambda, g * input.elastic.mu}, true,
                     response);
  output = {response.stress, response.tangent, response.energy, 0, 0, input.state};
}
} // namespace

template <int dim>
SolidRegion<dim>::SolidRegion(const ProblemContext<dim> &context, const std::string &name)
    : name(name),
      model(Registry<Model>::create_named(context.parameters, path, name, context.parameters)),
      parameters(context.parameters), discretization(context.discretization),
      properties(model->property_sources.size()) {
  for (const auto &source : model->property_sources) {
    auto &values = parameter_values.emplace_back();
    for (const auto &[place, value] : source.values)
      values.push_back({discretization.specimen.region_in_use(source.name, place), value});
    if (!source.is_field && values.empty())
      values = required_by_region(parameters, discretization.specimen, source.name);
  }
}

template <int dim>
void SolidRegion<dim>::check_properties() const {
  for (const auto &values : parameter_values) {
    if (values.empty())
      continue;
    const auto padded = or_else(discretization, 0, values);
    const auto formulas = formulas_by_cell(discretization, padded);
    const auto lacks_value = [&](const std::size_t p) {
      return formulas[discretization.cell_of_point(p)] == &padded[0].value;
    };
    if (dealii::Utilities::MPI::logical_or(std::any_of(points.begin(), points.end(), lacks_value),
                                           discretization.communicator))
      parameters.fail(values[0].place.parameter, "some cells of the model '" + name +
                                                     "' have no value. Put one " +
                                                     "for the rest first, as in '2.7; weld: 1.8'.");
  }
}

template <int dim>
void SolidRegion<dim>::read_properties(const std::optional<double> time, const bool is_new_mesh) {
  for (std::size_t k = 0; k < properties.size(); ++k) {
    auto values = parameter_values[k];
    if (values.empty()) {
      properties[k] = discretization.fields()[model->property_sources[k].name].at_points();
    } else if (is_new_mesh || may_change(values)) {
      // The first entry stands in for the cells of other models.
      values.insert(values.begin(), everywhere(discretization, values[0].value)[0]);
      properties[k] = time ? values_at_points(discretization, values, *time)
                           : initial_values_at_points(discretization, values);
    }
  }
}

template <int dim>
void SolidRegion<dim>::load(const std::size_t p, typename Model::Input &input) const {
  for (std::size_t k = 0; k < input.properties.size(); ++k)
    input.properties[k] = properties[k][p];
  auto vector = accepted.begin();
  for (double &scalar : input.state.scalars)
    scalar = (**vector++)[p];
  for (MandelVector<dim> &tensor : input.state.tensors)
    for (int s = 0; s < n_strain_components<dim>; ++s)
      tensor[s] = (**vector++)[p];
}

template <int dim>
void SolidRegion<dim>::store(const typename Model::PointState &state,
                             const std::vector<PointVector *> &vectors, const std::size_t p) {
  AssertDimension(state.scalars.size() + n_strain_components<dim> * state.tensors.size(),
                  vectors.size());
  auto vector = vectors.begin();
  for (const double scalar : state.scalars)
    (**vector++)[p] = scalar;
  for (const MandelVector<dim> &tensor : state.tensors)
    for (int s = 0; s < n_strain_components<dim>; ++s)
      (**vector++)[p] = tensor[s];
}

template <int dim>
void SolidRegion<dim>::evaluate(typename Model::Input &input, typename Model::Output &output,
                                const bool is_elastic) const {
  const auto fail = [&](const std::string &fault) {
    throw NoConvergence("the Material/Model '" + name + "' " + fault + " at " +
                        format_point(input.position));
  };
  const auto respond = [&] {
    if (is_elastic && model->is_plastic())
      respond_elastically<dim>(input, output);
    else
      model->evaluate(input, output);
    if (!std::isfinite(output.stress.norm_square() + output.stored_energy + output.driving_energy +
                       output.driving_work))
      fail("gave a stress or an energy that is not finite");
    if (input.needs_tangent &&
        !(dealii::trace(output.tangent) > 0 && std::isfinite(output.tangent.norm_square())))
      fail("gave no positive tangent");
  };
  constexpr double tolerance = 1e-11; // below that of any solve, which would else stall
  if (discretization.specimen.kinematics != Kinematics::plane_stress)
    return respond();
  input.needs_tangent = true;
  if (!relax_out_of_plane(input.strain, input.elastic, output, tolerance, respond))
    fail("has no state of plane stress");
}

template class SolidRegion<2>;
template class SolidRegion<3>;
} // namespace Embrittle
