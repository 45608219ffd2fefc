#include <embrittle/base/text.h>
#include <embrittle/materials/crack_model.h>
#include <embrittle/materials/solid_model.h>

#include "hardening.h"
#include "void_growth.h"

namespace Embrittle {
namespace {
/// Von Mises' stress over the norm of the deviator.
const double mises_factor = std::sqrt(1.5);
const std::string annealing_path = "Material/Annealing temperature";

/// J2 flow, by the radial return. Damage scales the stress by g, and the flow stress
/// by beta g + 1 - beta (Mandal and others 2024).
template <int dim>
class PlasticSolid : public IsotropicSolid<dim> {
  using Model = SolidModel<dim>;
  using Input = typename Model::Input;
  using Vector = MandelVector<dim>;

public:
  static void declare_parameters(Parameters &parameters) {
    Hardening::declare_parameters(parameters);
    parameters.declare_assignments(
        "Material/Kinematic hardening modulus", "0", "MPa", Range::non_negative(), of_space,
        "The slope of the back stress against the plastic strain, in a tensile test. It adds to "
        "the Hardening. May differ by region.");
    parameters.allow_field("Material/Kinematic hardening modulus", local_temperature);
    parameters.declare_assignments(annealing_path, "", "K", Range::positive(), of_space,
                                   "From this temperature up, the plastic strain p and the back "
                                   "stress are lost, and nothing hardens. May differ by region.");
    parameters.declare_number("Fracture/Plastic work share", "0.1", "", Range::closed(0, 1),
                              "beta: the fraction of the plastic work that drives a crack.");
    VoidGrowth::declare_parameters(parameters);
  }

  explicit PlasticSolid(const Parameters &parameters)
      : IsotropicSolid<dim>(parameters), hardening(parameters),
        share(can_break(parameters) ? parameters.number("Fracture/Plastic work share") : 0),
        voids(VoidGrowth::of(parameters, share)) {
    if (voids)
      void_work = this->add_scalar("_void_work");
    for (std::size_t k = 0; k < inputs.size(); ++k)
      inputs[k] = this->read_values(Hardening::paths[k], hardening.by_region[k]);
    if (std::vector<Assignment> given = parameters.assignments(annealing_path); !given.empty()) {
      given.insert(given.begin(), {"", Expression(never_annealed)});
      annealing = {this->read_values(annealing_path, given), this->add_scalar("_is_annealed"),
                   this->add_tensor("_annealed_flow")};
    }
    // The radial return needs one shear modulus for all directions.
    if (const std::string split =
            can_break(parameters) ? parameters.choice("Fracture/Split") : "none";
        split != "none" && split != "tension" && split != "volumetric deviatoric" &&
        parameters.choice("Fracture/Form") == "full")
      parameters.fail("Fracture/Split",
                      "the Material/Model 'plastic' cannot take the split '" + split +
                          "' in its full form. Set Fracture/Form = hybrid, or choose 'tension'.");
  }

  bool is_plastic() const override { return true; }

  void respond(const Input &input, typename Model::Output &output) const override {
    const bool anneals = annealing && input.temperature >= input[annealing->temperature];
    const double g = input.degradation, g_plastic = share * g + 1 - share;
    const double kinematic_modulus = anneals ? 0 : input[kinematic];
    const double shear = 2 * g * input.elastic.mu, back = g_plastic * kinematic_modulus / 1.5;
    const Vector &old_flow = input.state[flow];
    const Vector back_stress = back * flow_since_annealing(input.state);
    const auto overstress = [&](const Vector &strain) {
      return shear * (deviator_of(strain) - old_flow) - back_stress;
    };
    const Vector trial = overstress(input.strain);
    const double trial_norm = trial.norm();
    const Hardening::Curve curve = anneals ? curve_at(input).without_hardening() : curve_at(input);
    const FlowStress old = curve.at(input.state[equivalent]);

    const double load = mises_factor * trial_norm / g_plastic;
    if (load <= (1 + 1e-10) * old.value) {
      this->respond_to(input.strain - old_flow, input, output);
    } else {
      const Vector normal = (1 / trial_norm) * trial;
      FlowStress now = old;
      const double rise = return_to_surface(curve, input.state[equivalent], load,
                                            1.5 * (shear + back) / g_plastic, now);
      const double length = mises_factor * rise;
      output.state[equivalent] += rise;
      output.state[flow] += length * normal;
      output.state[work] += now.work - old.work;
      this->respond_to(input.strain - output.state[flow], input, output);
      if (voids)
        output.state[void_work] +=
            (now.work - old.work) *
            voids->further_share(output.stress, input.state[equivalent], output.state[equivalent]);

      if (input.needs_tangent) {
        const double across = shear * shear * length / trial_norm;
        const double along = shear * shear / (shear + back + g_plastic * now.slope / 1.5);
        for (int s = 0; s < n_strain_components<dim>; ++s)
          for (int t = 0; t < n_strain_components<dim>; ++t)
            output.tangent[s][t] -= across * ((s == t ? 1 : 0) - (s < 3 && t < 3 ? 1. / 3 : 0)) +
                                    (along - across) * normal[s] * normal[t];
      }
      if (input.needs_step_error) { // all flow takes the last direction, but set out in another
        const double radius = g_plastic * old.value / mises_factor;
        const Vector first = first_normal(overstress(input.state[last_strain]), trial, radius);
        // The errors of some twenty steps add up, but a large flow wipes out the earlier ones.
        // Until then they count in full, which also gives the knee of the curve its rows.
        constexpr double most_adding_up = 20, small_strain = 0.02, large_strain = 0.05;
        const double n_adding_up =
            1 + (most_adding_up - 1) * std::clamp((input.state[equivalent] - small_strain) /
                                                      (large_strain - small_strain),
                                                  0.0, 1.0);
        output.step_error =
            (normal - first).norm() / 2 * std::min(shear * length, radius / n_adding_up);
        if (annealing && input.state[annealing->is_annealed] >
                             0) // some of this flow was still too hot to harden
          output.step_error += g_plastic * (now.value - old.value) + 1.5 * back * rise;
      }
    }
    if (annealing)
      output.state[annealing->is_annealed] = anneals ? 1 : 0;
    if (anneals) {
      output.state[equivalent] = 0;
      output.state[annealing->flow] = output.state[flow];
    }

    const double total_work =
        output.state[work] +
        kinematic_modulus / 3 * flow_since_annealing(output.state).norm_square();
    output.state[last_strain] = input.strain;
    output.driving_work = share * total_work + (voids ? std::max(output.state[void_work], 0.0) : 0);
    output.plastic_work = g_plastic * total_work;
  }

  void make_admissible(const Input &input, typename Model::PointState &state) const override {
    const Hardening::Curve curve = curve_at(input);
    curve.check([&] { return format_point(input.position); });
    state[flow] = deviator_of(state[flow]);
    if (annealing)
      state[annealing->flow] = deviator_of(state[annealing->flow]);
    const double before = std::max(state[equivalent], 0.0);
    state[equivalent] = std::max(before, flow_since_annealing(state).norm() / mises_factor);
    state[work] =
        std::max(state[work], 0.0) + (curve.at(state[equivalent]).work - curve.at(before).work);
  }

private:
  const Hardening hardening;
  const double share;
  const std::optional<VoidGrowth> voids;
  typename Model::Scalar void_work{};
  std::array<typename Model::Property, Hardening::n_inputs> inputs{};
  const typename Model::Property kinematic =
      this->read_parameter("Material/Kinematic hardening modulus");
  const typename Model::Scalar equivalent = this->add_scalar("plastic_strain");
  const typename Model::Scalar work = this->add_scalar("_plastic_work");
  const typename Model::Tensor flow = this->add_tensor("plastic_strain");
  const typename Model::Tensor last_strain = this->add_tensor("_strain");

  struct Annealing {
    typename Model::Property temperature;
    typename Model::Scalar is_annealed;
    typename Model::Tensor flow; ///< the plastic strain when it last was
  };
  static constexpr double never_annealed = 1e9; ///< K
  std::optional<Annealing> annealing;

  Vector flow_since_annealing(const typename Model::PointState &state) const {
    return annealing ? state[flow] - state[annealing->flow] : state[flow];
  }

  Hardening::Curve curve_at(const Input &input) const {
    Hardening::Curve curve = {hardening, {}, 0};
    for (std::size_t k = 0; k < inputs.size(); ++k)
      curve.values[k] = input[inputs[k]];
    const auto [lambda, mu] = input.elastic;
    curve.young = mu * (3 * lambda + 2 * mu) / (lambda + mu);
    return curve;
  }

  /// The rise of the plastic strain at which `load` less `stiffness` times that rise is the flow
  /// stress, which `now` brings in for no rise. Bisection takes Newton's method past a table's
  /// kinks.
  static double return_to_surface(const Hardening::Curve &curve, const double start,
                                  const double load, const double stiffness, FlowStress &now) {
    double rise = 0, lower = 0, upper = (load - now.value) / stiffness;
    for (int iteration = 0; iteration < 100; ++iteration) {
      const double excess = load - stiffness * rise - now.value;
      const double change = excess / (stiffness + now.slope);
      if (std::abs(excess) <= 1e-8 * load) {
        now.work += change * (now.value + now.slope * change / 2);
        return rise + change;
      }
      (excess > 0 ? lower : upper) = rise;
      rise += change;
      if (rise <= lower || rise > upper * (1 + 1e-12))
        rise = (lower + upper) / 2;
      now = curve.at(start + rise);
    }
    throw NoConvergence("the return to the yield surface did not converge");
  }

  /// The direction in which the straight way from `start` to `end` leaves the yield surface.
  static Vector first_normal(const Vector &start, const Vector &end, const double radius) {
    const Vector way = end - start;
    const double a = way.norm_square(), b = start * way;
    const double root =
        std::sqrt(std::max(b * b + a * (radius * radius - start.norm_square()), 0.0));
    const Vector exit = start + (a > 0 ? std::clamp((root - b) / a, 0.0, 1.0) : 0) * way;
    return exit / exit.norm();
  }
};

EMBRITTLE_REGISTER_TEMPLATE(SolidModel, PlasticSolid, "plastic",
                            "J2 plasticity, with the Yield strength and the Hardening.")

} // namespace
} // namespace Embrittle
