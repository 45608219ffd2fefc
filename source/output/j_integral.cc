#include <embrittle/output/crack_extension.h>
#include <embrittle/output/postprocessor.h>

#include "../geometry/varying_input.h"
#include "../problems/tip_material.h"
#include "history.h"

namespace Embrittle {
namespace {

/// The domain form of Rice's integral, over a ring that travels with the tip of a crack along x or
/// y. Loads within the ring, on the faces of the crack or on the body, add their work.
template <int dim>
class JIntegral : public Postprocessor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_text("Output/J integral/Tip", "",
                            "The tip of a crack, as in '(0.5, 0.5)'. If empty, the "
                            "geometry's.");
    parameters.declare_choice("Output/J integral/Direction", {"right", "left", "up", "down"},
                              "Whether the crack at a given Tip grows towards +x, -x, +y or -y.");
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
      const std::string way = parameters.choice("Output/J integral/Direction");
      const unsigned int axis = way == "up" || way == "down" ? 1 : 0;
      const bool is_forward = way == "right" || way == "up";
      const auto &bounds = problems.specimen.bounds;
      ligament->direction[axis] = is_forward ? 1 : -1;
      ligament->length = is_forward ? bounds.upper_bound(axis) - ligament->tip[axis]
                                    : ligament->tip[axis] - bounds.lower_bound(axis);
      if (!radius)
        parameters.fail("Output/J integral/Radius", "a Tip needs a Radius too. Set one that fits.");
    }
    if (!ligament)
      parameters.fail_as_missing("Output/J integral/Tip");
    if (!radius && ligament->clearance == 0)
      parameters.fail("Output/J integral/Radius",
                      "this specimen has a notch and no crack, so J depends on the ring. Set its "
                      "Radius, if you want it all the same.");
    if (!problems.phase_field().is_active())
      ask_for_fine_cells();
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const Discretization<dim> &discretization = this->discretization;
    const Specimen<dim> &specimen = this->problems.specimen;
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    const double extension = crack_extension(this->problems, *ligament);
    const double outer =
        std::min(radius.value_or(0.9 * ligament->clearance), 0.9 * (ligament->length - extension));
    const unsigned int axis = 1 - ligament->normal();
    const double sense = ligament->direction[axis], reach = ligament->reach_along_front;
    const dealii::Point<dim> tip = ligament->tip + extension * ligament->direction;
    NodalVector weight(discretization.nodes().n_local);
    for (std::size_t i = 0; i < weight.size() && outer > 0; ++i) {
      const auto arm = discretization.node_positions[i] - tip;
      weight[i] = std::clamp(2 - 2 * std::hypot(arm[0], arm[1]) / outer, 0.0, 1.0);
      if (reach > 0) // smooth, so that the nodes give its integral along the front
        weight[i] *= std::pow(std::cos(M_PI_2 * std::min(std::abs(arm[dim - 1]) / reach, 1.0)), 2);
    }
    discretization.nodes().complete(weight, 1);
    typename Discretization<dim>::Gradient slope;
    PointVector shift, radial;
    discretization.evaluate(weight, 1, 0, &shift, &slope);
    if (specimen.kinematics == Kinematics::axisymmetric && axis == 0)
      discretization.evaluate(elasticity.displacement, dim, 0, &radial, nullptr);

    // Under a rising load, plastic work acts as stored energy would.
    PointVector energy = elasticity.energy_density;
    for (std::size_t p = 0; p < elasticity.plastic_work_density.size(); ++p)
      energy[p] += elasticity.plastic_work_density[p];
    PointVector density(discretization.n_points());
    for (std::size_t p = 0; p < density.size(); ++p) {
      density[p] = -energy[p] * slope[axis][p];
      for (int s = 0; s < n_strain_components<dim>; ++s)
        if (const auto [i, j] = mandel_indices[s]; j < dim)
          density[p] += elasticity.stress[s][p] * (i == j ? 0.5 : M_SQRT1_2) *
                        (elasticity.gradient[i][axis][p] * slope[j][p] +
                         elasticity.gradient[j][axis][p] * slope[i][p]);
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
        density[p] += elasticity.stress[s][p] * slope[axis][p] * shift[p];
    }
    const double release =
        discretization.integral(density) -
        elasticity.applied_forces().work_on_slope(elasticity.displacement, weight, axis);
    const double j = outer > 0 ? sense * release / length_of_front(tip) : 0;
    row.set("j_integral", j);
    row.set("stress_intensity_from_j", std::sqrt(std::max(j * modulus_within(shift), 0.0) / 1000));
  }

  void finish(const OutputDirectory &directory, Record &summary) const override {
    const History rows(directory);
    for (const std::string name : {"j_integral", "stress_intensity_from_j"})
      rows.report_final(name, summary);
  }

private:
  std::optional<Ligament<dim>> ligament;
  std::optional<double> radius;

  /// The stress criterion weighs an error against the whole body, in which a crack may be small.
  void ask_for_fine_cells() const {
    VaryingInputs<dim> &inputs = this->problems.specimen.varying_inputs();
    const double ring = radius.value_or(ligament->clearance);
    if (ligament->reach_along_front == 0) {
      inputs.foci.push_back({ligament->tip, ring / (dim == 2 ? 256 : 8), infinity});
      return;
    }
    inputs.foci.push_back({ligament->tip, ring / 32, ligament->reach_along_front});
    // Large cells elsewhere on the front would hold the crack shut.
    inputs.size_along_slit_tips = ligament->crack_length / 16;
  }

  /// Of all that move in the whole part.
  double length_of_front(const dealii::Point<dim> &tip) const {
    const Specimen<dim> &specimen = this->problems.specimen;
    double length = this->discretization.circumference(tip);
    if (dim == 3)
      length *= ligament->reach_along_front > 0 ? ligament->reach_along_front / 2
                                                : specimen.bounds.side_length(dim - 1);
    // A crack in a plane of symmetry is its own image.
    const unsigned int normal = ligament->normal();
    const double gap = std::min(tip[normal] - specimen.bounds.lower_bound(normal),
                                specimen.bounds.upper_bound(normal) - tip[normal]);
    return gap < 1e-6 * specimen.longest_extent() ? length / specimen.images_along(normal) : length;
  }

  /// K^2 over J, as a mean within the ring.
  double modulus_within(const PointVector &shift) const {
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    PointVector moduli(shift.size());
    for (std::size_t p = 0; p < shift.size(); ++p)
      moduli[p] = shift[p] * plane_modulus(this->problems.specimen.kinematics, elasticity.lambda[p],
                                           elasticity.mu[p]);
    const double volume = this->discretization.integral(shift);
    return volume > 0 ? this->discretization.integral(moduli) / volume : 0;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(
    Postprocessor, JIntegral, "J integral",
    "the energy release rate in N/mm, and the K that it stands for; in 3d its mean through the "
    "thickness, or at the deepest point of a surface crack.")
} // namespace
} // namespace Embrittle
