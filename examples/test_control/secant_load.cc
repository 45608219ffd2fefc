// An event: the record of force against displacement meets a secant of 95% of its first slope, as
// in the construction of ASTM E399. The run locates that, reports the force, and ends.

#include <embrittle/events/event.h>

using namespace Embrittle;

template <int dim>
class SecantLoad : public Event<dim> {
public:
  using Event<dim>::Event;

  bool happens(const Step &step) override {
    constexpr double secant = 0.95;
    return !force && first_slope && slope(step) < secant * *first_slope;
  }

  void record(const Step &step, const bool has_happened) override {
    if (has_happened)
      force = step.force;
    // The force before any damage, so that the length of the first step does not matter.
    if (!first_slope && step.ending == Step::Ending::converged && step.force != 0)
      first_slope = slope(step) * step.elastic_force.value_or(step.force) / step.force;
  }

  /// The specimen may carry more, so the verdict stays open.
  std::optional<Stop> stop() const override {
    return force ? std::optional(Stop{"secant load", Verdict::open}) : std::nullopt;
  }

  void summarise(Record &summary) const override {
    summary.set("secant_force", or_nothing(force), this->problems.specimen.unit_of_total("N"));
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit_optional(visit, "slope of the record", first_slope);
    visit_optional(visit, "secant force", force);
  }

private:
  std::optional<double> first_slope, force;

  double slope(const Step &step) const {
    return step.force / this->problems.elasticity().mean_displacement();
  }
};
EMBRITTLE_REGISTER_TEMPLATE(Event, SecantLoad, "secant load", "")
