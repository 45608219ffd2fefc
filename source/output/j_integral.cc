#include <embrittle/output/crack_extension.h>
#include <embrittle/output/postprocessor.h>

namespace Embrittle {
namespace {

/// The domain form of Rice's integral, over a ring that travels with the tip of a crack along x.
template <int dim>
class JIntegral : public Postprocessor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text("Output/J integral/Tip", "",
                            "The tip of a crack along +x, as in '(0.5, 0.5)'. If empty, the "
                            "geometry's.");
    parameters.declare_number(
        "Output/J integral/Radius", "automatic", "mm", Range::positive(),
        "The outer radius of the ring; the inner one is half of it. It should "
        "be many length scales. Automatic is nearly as large as fits.");
  }

  explicit JIntegral(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), ligament(problems.specimen.geometry().ligament()),
        radius(problems.parameters.number_unless_automatic("Output/J integral/Radius")) {
    const Parameters &parameters = problems.parameters;
    if (problems.specimen.kinematics == Kinematics::axisymmetric)
      parameters.fail("Output/Postprocessors", "'J integral' needs a plane or 3d case. Remove it.");
    if (const std::string tip = parameters.text("Output/J integral/Tip"); !tip.empty()) {
      ligament.emplace();
      ligament->tip = problems.specimen.point("Output/J integral/Tip", tip);
      ligament->direction[0] = 1;
      ligament->length = problems.specimen.bounds.upper_bound(0) - ligament->tip[0];
      if (!radius)
        parameters.fail("Output/J integral/Radius", "a Tip needs a Radius too. Set one that fits.");
    }
    if (!ligament)
      parameters.fail_as_missing("Output/J integral/Tip");
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const Discretization<dim> &discretization = this->discretization;
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    const double extension = crack_extension(this->problems, *ligament);
    const double outer =
        std::min(radius.value_or(0.9 * ligament->clearance), 0.9 * (ligament->length - extension));
    NodalVector weight(discretization.nodes().n_local);
    for (std::size_t i = 0; i < weight.size() && outer > 0; ++i) {
      const auto arm = discretization.node_positions[i] - ligament->tip;
      weight[i] = std::clamp(2 - 2 * std::hypot(arm[0] - extension, arm[1]) / outer, 0.0, 1.0);
    }
    discretization.nodes().complete(weight, 1);
    typename Discretization<dim>::Gradient slope;
    discretization.evaluate(weight, 1, 0, nullptr, &slope);

    PointVector density(discretization.n_points());
    for (std::size_t p = 0; p < density.size(); ++p) {
      density[p] = -elasticity.energy_density[p] * slope[0][p];
      for (int s = 0; s < n_strain_components<dim>; ++s)
        if (const auto [i, j] = mandel_indices[s]; j < dim)
          density[p] += elasticity.stress[s][p] * (i == j ? 0.5 : M_SQRT1_2) *
                        (elasticity.gradient[i][0][p] * slope[j][p] +
                         elasticity.gradient[j][0][p] * slope[i][p]);
    }
    const double thickness = dim == 3 ? this->problems.specimen.bounds.side_length(dim - 1) : 1;
    row.set("j_integral", discretization.integral(density) / thickness);
  }

private:
  std::optional<Ligament<dim>> ligament;
  std::optional<double> radius;
};

EMBRITTLE_REGISTER_TEMPLATE(
    Postprocessor, JIntegral, "J integral",
    "the energy release rate in N/mm; in 3d its mean through the thickness.")
} // namespace
} // namespace Embrittle
