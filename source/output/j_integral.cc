#include <embrittle/output/crack_extension.h>
#include <embrittle/output/postprocessor.h>

#include "../geometry/varying_input.h"

namespace Embrittle {
namespace {

/// The domain form of Rice's integral, over a ring that travels with the tip of a crack along x.
/// Loads within the ring, on the faces of the crack or on the body, add their work.
template <int dim>
class JIntegral : public Postprocessor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text("Output/J integral/Tip", "",
                            "The tip of a crack along x, as in '(0.5, 0.5)'. If empty, the "
                            "geometry's.");
    parameters.declare_choice("Output/J integral/Direction", {"right", "left"},
                              "Whether the crack at a given Tip grows towards +x or -x.");
    parameters.declare_number(
        "Output/J integral/Radius", "automatic", "mm", Range::positive(),
        "The outer radius of the ring; the inner one is half of it. It should "
        "be many length scales. Automatic is nearly as large as fits.");
  }

  explicit JIntegral(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), ligament(problems.specimen.geometry().ligament()),
        radius(problems.parameters.number_unless_automatic("Output/J integral/Radius")) {
    const Parameters &parameters = problems.parameters;
    if (const std::string tip = parameters.text("Output/J integral/Tip"); !tip.empty()) {
      ligament.emplace();
      ligament->tip = problems.specimen.point("Output/J integral/Tip", tip);
      const bool grows_right = parameters.choice("Output/J integral/Direction") == "right";
      const auto &bounds = problems.specimen.bounds;
      ligament->direction[0] = grows_right ? 1 : -1;
      ligament->length = grows_right ? bounds.upper_bound(0) - ligament->tip[0]
                                     : ligament->tip[0] - bounds.lower_bound(0);
      if (!radius)
        parameters.fail("Output/J integral/Radius", "a Tip needs a Radius too. Set one that fits.");
    }
    if (!ligament)
      parameters.fail_as_missing("Output/J integral/Tip");
    if (!radius && ligament->clearance == 0)
      parameters.fail("Output/J integral/Radius",
                      "this specimen has a notch and no crack, so J depends on the ring. Set its "
                      "Radius, if you want it all the same.");
    // The stress criterion weighs an error against the whole body, in which a crack may be small.
    if (!problems.phase_field().is_active())
      problems.specimen.varying_inputs().foci.emplace_back(
          ligament->tip, radius.value_or(ligament->clearance) / (dim == 2 ? 256 : 8));
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const Discretization<dim> &discretization = this->discretization;
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    const double extension = crack_extension(this->problems, *ligament);
    const double outer =
        std::min(radius.value_or(0.9 * ligament->clearance), 0.9 * (ligament->length - extension));
    const double sense = ligament->direction[0];
    NodalVector weight(discretization.nodes().n_local);
    for (std::size_t i = 0; i < weight.size() && outer > 0; ++i) {
      const auto arm = discretization.node_positions[i] - ligament->tip;
      weight[i] =
          std::clamp(2 - 2 * std::hypot(arm[0] - sense * extension, arm[1]) / outer, 0.0, 1.0);
    }
    discretization.nodes().complete(weight, 1);
    typename Discretization<dim>::Gradient slope;
    PointVector shift, radial;
    discretization.evaluate(weight, 1, 0, &shift, &slope);
    if (this->problems.specimen.kinematics == Kinematics::axisymmetric)
      discretization.evaluate(elasticity.displacement, dim, 0, &radial, nullptr);

    // Under a rising load, plastic work acts as stored energy would.
    PointVector energy = elasticity.energy_density;
    for (std::size_t p = 0; p < elasticity.plastic_work_density.size(); ++p)
      energy[p] += elasticity.plastic_work_density[p];
    PointVector density(discretization.n_points());
    for (std::size_t p = 0; p < density.size(); ++p) {
      density[p] = -energy[p] * slope[0][p];
      for (int s = 0; s < n_strain_components<dim>; ++s)
        if (const auto [i, j] = mandel_indices[s]; j < dim)
          density[p] += elasticity.stress[s][p] * (i == j ? 0.5 : M_SQRT1_2) *
                        (elasticity.gradient[i][0][p] * slope[j][p] +
                         elasticity.gradient[j][0][p] * slope[i][p]);
    }
    // A ring that moves outwards also lengthens.
    for (std::size_t p = 0; p < radial.size(); ++p) {
      const double r = discretization.points[p][0];
      density[p] += (elasticity.stress[2][p] * radial[p] / r - energy[p]) * shift[p] / r;
    }
    // An eigenstrain that varies along the crack does work as the ring moves (Shih, Moran and
    // Nakamura 1986). Averaging at the nodes spreads a jump over the cells beside it.
    for (int s = 0; elasticity.has_eigenstrain && s < n_strain_components<dim>; ++s) {
      discretization.evaluate(discretization.recover_at_nodes(elasticity.eigenstrain[s]), 1, 0,
                              nullptr, &slope);
      for (std::size_t p = 0; p < density.size(); ++p)
        density[p] += elasticity.stress[s][p] * slope[0][p] * shift[p];
    }
    const double release =
        discretization.integral(density) -
        elasticity.applied_forces().work_on_slope(elasticity.displacement, weight);
    const double front =
        dim == 3 ? this->problems.specimen.bounds.side_length(dim - 1)
                 : discretization.circumference(ligament->tip + extension * ligament->direction);
    row.set("j_integral", outer > 0 ? sense * release / front : 0);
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
