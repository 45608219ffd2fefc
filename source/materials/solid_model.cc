#include <embrittle/materials/crack_model.h>
#include <embrittle/materials/solid_model.h>

namespace Embrittle {

template <int dim>
auto SolidModel<dim>::add_scalar(const std::string &name, const double initial_value) -> Scalar {
  scalar_names.push_back(name);
  initial_scalars.push_back(initial_value);
  return {scalar_names.size() - 1};
}

template <int dim>
auto SolidModel<dim>::add_tensor(const std::string &name) -> Tensor {
  tensor_names.push_back(name);
  return {tensor_names.size() - 1};
}

template <int dim>
auto SolidModel<dim>::read_parameter(const std::string &path) -> Property {
  property_sources.push_back({path, false});
  return {property_sources.size() - 1};
}

template <int dim>
auto SolidModel<dim>::read_values(const std::string &path, const std::vector<Assignment> &values)
    -> Property {
  property_sources.push_back({path, false, values});
  return {property_sources.size() - 1};
}

template <int dim>
auto SolidModel<dim>::read_field(const std::string &name) -> Property {
  property_sources.push_back({name, true});
  return {property_sources.size() - 1};
}

template <int dim>
auto SolidModel<dim>::initial_input() const -> Input {
  Input input;
  input.state = {initial_scalars, std::vector<MandelVector<dim>>(tensor_names.size())};
  input.properties.resize(property_sources.size());
  return input;
}

template <int dim>
void SolidModel<dim>::evaluate(const Input &input, Output &output) const {
  output.stress = 0;
  output.tangent = 0;
  output.stored_energy = output.driving_energy = output.driving_work = 0;
  output.plastic_work = output.step_error = 0;
  output.state = input.state;
  respond(input, output);
}

template <int dim>
IsotropicSolid<dim>::IsotropicSolid(const Parameters &parameters)
    : solid(parameters, can_break(parameters), false) {}

template <int dim>
void IsotropicSolid<dim>::respond_to(MandelVector<dim> elastic_strain,
                                     const typename SolidModel<dim>::Input &input,
                                     typename SolidModel<dim>::Output &output) const {
  ElasticResponse<dim> response;
  output.driving_energy = solid.respond(elastic_strain, input.elastic, input.degradation,
                                        input.needs_tangent, response);
  output.stress = response.stress;
  output.tangent = response.tangent;
  output.stored_energy = response.energy;
}

namespace {
template <int dim>
double error_by_differences(const SolidModel<dim> &model, typename SolidModel<dim>::Input input,
                            const double share) {
  constexpr int size = n_strain_components<dim>;
  typename SolidModel<dim>::Output here, there;
  input.needs_tangent = true;
  model.evaluate(input, here);
  const MandelVector<dim> strain = input.strain;
  const double nudge = share * std::max(strain.norm(), 1e-5);
  // In broken material the stress may be a difference of large terms, with their rounding errors.
  double largest = 1e-3 * input.elastic.mu, worst = 0;
  for (int t = 0; t < size; ++t) {
    // One-sided, and of second order.
    std::array<MandelVector<dim>, 2> slopes;
    for (const int side : {0, 1}) {
      const double shift = side == 0 ? nudge : -nudge;
      slopes[side] = -1.5 / shift * here.stress;
      for (const auto &[distance, weight] : {std::pair(1., 2.), std::pair(2., -0.5)}) {
        input.strain = strain;
        input.strain[t] += distance * shift;
        model.evaluate(input, there);
        slopes[side] += weight / shift * there.stress;
      }
    }
    for (int s = 0; s < size; ++s) {
      const auto [low, high] = std::minmax(slopes[0][s], slopes[1][s]);
      const double entry = here.tangent[s][t];
      if (!std::isfinite(entry + low + high))
        return infinity;
      // A kink within reach bends the quotient of that side, by up to the difference of the two.
      worst = std::max({worst, 2 * low - high - entry, entry - (2 * high - low)});
      largest = std::max({largest, std::abs(entry), std::abs(low)});
    }
  }
  return worst > 0 ? worst / largest : 0;
}
} // namespace

template <int dim>
double tangent_error(const SolidModel<dim> &model, const typename SolidModel<dim>::Input &input) {
  // Long differences miss a sharp bend, and short ones drown in the errors of the model's own
  // solves.
  double least = infinity;
  for (const double share : {1e-5, 1e-7, 1e-9})
    if (least > 1e-7)
      least = std::min(least, error_by_differences(model, input, share));
  return least;
}

template class SolidModel<2>;
template class SolidModel<3>;
template class IsotropicSolid<2>;
template class IsotropicSolid<3>;
template double tangent_error(const SolidModel<2> &, const SolidModel<2>::Input &);
template double tangent_error(const SolidModel<3> &, const SolidModel<3>::Input &);

namespace {
template <int dim>
struct HookeanSolid final : IsotropicSolid<dim> {
  using IsotropicSolid<dim>::IsotropicSolid;
  bool is_hookean() const override { return true; }
};
EMBRITTLE_REGISTER_TEMPLATE(SolidModel, HookeanSolid, "elastic", "Hooke's law, isotropic.")
} // namespace
} // namespace Embrittle
