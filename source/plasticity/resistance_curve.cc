#include <embrittle/base/text.h>
#include <embrittle/output/postprocessor.h>

#include "fracture/tip_material.h"
#include "hardening_at_points.h"

namespace Embrittle {
namespace {

/// J from the force and the displacement of the load line, and J_Q, by ASTM E1820's formulas for a
/// resistance curve.
template <int dim>
class ResistanceCurve : public Postprocessor<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number("Output/Effective yield strength", "automatic", "MPa",
                              Range::positive(),
                              "Half the slope of the offset line that gives J_Q. Automatic is the "
                              "mean of the yield and tensile strengths at the tip.");
  }

  explicit ResistanceCurve(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), geometry(problems.specimen.geometry()),
        is_active(problems.elasticity().is_plastic() && geometry.ligament() &&
                  geometry.load_line(geometry.ligament()->crack_length)) {
    if (!is_active)
      return;
    const Parameters &parameters = problems.parameters;
    given_strength = parameters.number_unless_automatic("Output/Effective yield strength");
    if (!given_strength)
      hardening.emplace(parameters);
  }

  void evaluate(Record &row, const Record &last_row) override {
    if (!is_active)
      return;
    const Ligament<dim> ligament = *geometry.ligament();
    const double length = row.number("crack_length"), force = row.number("force");
    const double thickness = this->problems.specimen.whole_area(ligament) / ligament.length;
    if (last_row.entries.empty()) {
      read_material(ligament);
      first_length = length;
    }
    const LoadLine<dim> line = *geometry.load_line(length);
    const double opening = lift_of(line.gauge[1]) - lift_of(line.gauge[0]);
    const double elastic = std::abs(force) / thickness * line.compliance / modulus;
    // A test too takes its own first slope, which has the notch and the width of the crack in it.
    if (compliance_factor == 0 && row.number("elastic_energy") > 0 && elastic > 0)
      compliance_factor = row.number("plastic_work") < 0.01 * row.number("elastic_energy") &&
                                  std::abs(opening / elastic - 1) < 0.2
                              ? opening / elastic
                              : 1;
    const double set = opening - compliance_factor * elastic;
    if (!last_row.entries.empty()) {
      const double before = last_row.number("crack_length");
      const double rest = ligament.crack_length + ligament.length - before;
      const LoadLine<dim> last = *geometry.load_line(before);
      const double area = std::abs(force + last_row.number("force")) / 2 * (set - last_set);
      plastic_j = (plastic_j + last.eta * area / (rest * thickness)) *
                  std::max(1 - last.gamma * (length - before) / rest, 0.0);
    }
    last_set = set;
    const double k = row.number("stress_intensity");
    row.set("load_line_displacement", opening, "mm");
    row.set("crack_extension",
            length - first_length + (row.has_number("blunting") ? row.number("blunting") : 0),
            "mm");
    row.set("j_e1820", 1000 * k * k / modulus + plastic_j, "N/mm");
    if (!last_row.entries.empty() && std::isinf(j_q))
      look_for_offset_line(last_row, row);
  }

  void summarise(Record &summary) const override {
    if (!is_active)
      return;
    summary.set("j_q", std::isfinite(j_q) ? Record::Value(j_q) : Record::Value(), "N/mm");
    summary.set("k_jq",
                std::isfinite(j_q) ? Record::Value(std::sqrt(j_q * modulus / 1000))
                                   : Record::Value(),
                stress_intensity_unit);
    summary.set("effective_yield_strength", strength, "MPa");
    summary.set("final_j_e1820", {}, "N/mm");
  }

  void finish(const OutputDirectory & /*directory*/, Record &summary) const override {
    if (is_active)
      this->history().report_final("j_e1820", summary);
  }

  void visit_numbers(const NumberVisitor &visit) override {
    if (!is_active)
      return;
    visit("first crack length", first_length);
    visit("plastic opening", last_set);
    visit("compliance factor", compliance_factor);
    visit("plastic J", plastic_j);
    visit("J_Q", j_q);
    visit("plane modulus", modulus);
    visit("effective yield strength", strength);
  }

private:
  const Geometry<dim> &geometry;
  const bool is_active;
  std::optional<double> given_strength;
  std::optional<Hardening> hardening;
  double modulus = 1, strength = 0, compliance_factor = 0;
  double first_length = 0, last_set = 0, plastic_j = 0, j_q = infinity;

  double lift_of(const dealii::Point<dim> &point) const {
    return vector_at(this->discretization, this->problems.elasticity().displacement,
                     locate(this->discretization, point, "Geometry/Model"))[1];
  }

  void read_material(const Ligament<dim> &ligament) {
    const TipMaterial<dim> tip(this->problems, ligament);
    modulus = tip.plane_modulus();
    strength = given_strength.value_or(infinity);
    if (!hardening)
      return;
    Hardening::Curve curve = {*hardening, {}, tip.young_modulus()};
    const auto inputs = hardening_at_points(this->discretization, *hardening);
    for (std::size_t k = 0; k < inputs.size(); ++k)
      curve.values[k] = tip.value_of(inputs[k]);
    curve.check([] { return "the tip of the crack"; });
    strength = curve.effective_yield_strength();
  }

  void look_for_offset_line(const Record &last_row, const Record &row) {
    constexpr double offset = 0.2;
    const auto beyond = [&](const Record &at) {
      return at.number("crack_extension") - offset - at.number("j_e1820") / (2 * strength);
    };
    if (beyond(row) < 0)
      return;
    // If the crack has jumped, the J at which it did counts.
    const double before = last_row.number("j_e1820");
    j_q = before + std::max(row.number("j_e1820") - before, 0.0) * beyond(last_row) /
                       (beyond(last_row) - beyond(row));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, ResistanceCurve, "resistance curve",
                            "J and J_Q by ASTM E1820, for a plastic compact tension specimen or "
                            "three-point bend bar; always on.")

} // namespace
} // namespace Embrittle
