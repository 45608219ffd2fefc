#include <embrittle/output/postprocessor.h>

#include "tip_integral.h"

namespace Embrittle {
namespace {

/// Reports the TipIntegral of the geometry's crack, or of one that the case points to.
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

  explicit JIntegral(const Problems<dim> &problems) : Postprocessor<dim>(problems) {
    const Parameters &parameters = problems.parameters;
    const auto radius = parameters.number_unless_automatic("Output/J integral/Radius");
    std::optional<Ligament<dim>> ligament = problems.specimen.geometry().ligament();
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
    integral.emplace(problems, *ligament, radius);
    integral->ask_for_fine_cells();
  }

  void evaluate(Record &row, const Record & /*last_row*/) override {
    const auto [j, intensity] = integral->evaluate();
    row.set("j_integral", j, "N/mm");
    row.set("stress_intensity_from_j", intensity, stress_intensity_unit);
  }

  void summarise(Record &summary) const override {
    summary.set("final_j_integral", {}, "N/mm");
    summary.set("final_stress_intensity_from_j", {}, stress_intensity_unit);
  }

  void finish(const OutputDirectory & /*directory*/, Record &summary) const override {
    const History &rows = this->history();
    for (const std::string name : {"j_integral", "stress_intensity_from_j"})
      rows.report_final(name, summary);
  }

private:
  std::optional<TipIntegral<dim>> integral;
};

EMBRITTLE_REGISTER_TEMPLATE(
    Postprocessor, JIntegral, "J integral",
    "the energy release rate in N/mm, and the K that it stands for; in 3d its mean through the "
    "thickness, or at the deepest point of a surface crack.")
} // namespace
} // namespace Embrittle
