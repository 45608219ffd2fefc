// A solid model with a memory: the standard linear solid, in shear. See creep.prm.

#include <embrittle/materials/solid_model.h>

using namespace Embrittle;

/// A share of the shear modulus is in series with a dashpot. The case's moduli are those at once.
template <int dim>
class Viscoelastic : public SolidModel<dim> {
  using Base = SolidModel<dim>;

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_assignments("Material/Relaxation time", "", "s", Range::positive(), of_space,
                                   "Of the shear stress. May differ by region.");
    parameters.allow_field("Material/Relaxation time", local_temperature);
    parameters.declare_number("Material/Relaxing share", "0.5", "", Range::open(0, 1),
                              "Of the shear modulus.");
  }

  explicit Viscoelastic(const Parameters &parameters)
      : share(parameters.number("Material/Relaxing share")),
        relaxation_time(this->read_parameter("Material/Relaxation time")),
        viscous_strain(this->add_tensor("viscous_strain")) {}

  void respond(const typename Base::Input &input, typename Base::Output &output) const override {
    // Backward Euler: the dashpot's strain closes in on the deviator.
    const double kept = 1 / (1 + input.step / input[relaxation_time]);
    const MandelVector<dim> shear = deviator_of(input.strain);
    const MandelVector<dim> in_spring = kept * (shear - input.state[viscous_strain]);
    output.state[viscous_strain] = shear - in_spring;

    const double mu = share * input.elastic.mu;
    const auto less_shear = [&](const double loss) {
      ElasticResponse<dim> response;
      isotropic_response(input.strain,
                         {input.elastic.lambda + 2 * loss / 3, input.elastic.mu - loss}, true,
                         response);
      return response;
    };
    const ElasticResponse<dim> relaxed = less_shear(mu);
    output.stress = input.degradation * (relaxed.stress + 2 * mu * in_spring);
    output.tangent = input.degradation * less_shear((1 - kept) * mu).tangent;
    output.driving_energy = relaxed.energy + mu * in_spring.norm_square();
    output.stored_energy = input.degradation * output.driving_energy;
  }

  void make_admissible(const typename Base::Input & /*input*/,
                       typename Base::PointState &state) const override {
    state[viscous_strain] = deviator_of(state[viscous_strain]);
  }

private:
  const double share;
  const typename Base::Property relaxation_time;
  const typename Base::Tensor viscous_strain;
};
EMBRITTLE_REGISTER_TEMPLATE(SolidModel, Viscoelastic, "viscoelastic", "with a Relaxation time.")
