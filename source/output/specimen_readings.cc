#include <embrittle/output/crack_extension.h>
#include <embrittle/output/postprocessor.h>
#include <embrittle/problems/material.h>

#include "growth_rate.h"

namespace Embrittle {
namespace {

template <int dim>
class SpecimenReadings : public Postprocessor<dim> {
public:
  explicit SpecimenReadings(const Problems<dim> &problems)
      : Postprocessor<dim>(problems), ligament(problems.specimen.geometry().ligament()),
        growth(shortest_length_scale(problems.parameters)) {
    if (!problems.parameters.text("Loading/Stress intensity").empty())
      applied_intensity = problems.parameters.formula("Loading/Stress intensity");
  }

  void evaluate(Record &row, const Record &last_row) override {
    if (!ligament)
      return;
    const double length = ligament->crack_length + crack_extension(this->problems, *ligament);
    row.set("net_section_stress", row.number("force") / ligament->area);
    row.set("crack_length", length);
    row.set("crack_growth_rate",
            last_row.entries.empty()
                ? 0
                : growth.add({last_row.number("time"), last_row.number("crack_length")},
                             {row.number("time"), length}));
    report_intensity(row, "stress_intensity", row.number("force"), length);
    if (applied_intensity)
      row.set("stress_intensity", this->problems.elasticity().load_factor() *
                                      applied_intensity->at_time(row.number("time")));
  }

  void summarise(Record &summary) const override {
    if (!ligament)
      return;
    summary.set("net_strength", summary.number("peak_force") / ligament->area);
    report_intensity(summary, "peak_stress_intensity", summary.number("peak_force"),
                     summary.get("crack_length_at_peak").index() == 1
                         ? summary.number("crack_length_at_peak")
                         : ligament->crack_length);
  }

  void visit_numbers(const NumberVisitor &visit) override { growth.visit_numbers(visit); }

private:
  std::optional<Ligament<dim>> ligament;
  GrowthRate growth;
  std::optional<Expression> applied_intensity;

  void report_intensity(Record &record, const std::string &name, const double force,
                        const double length) const {
    // In MPa sqrt(m), as test reports give it.
    if (const auto k = this->problems.specimen.geometry().stress_intensity(std::abs(force), length))
      record.set(name, *k / std::sqrt(1000.));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, SpecimenReadings, "specimen",
                            "the net section stress, crack length, growth rate and stress "
                            "intensity, where the geometry defines them; always on.")
} // namespace
} // namespace Embrittle
