#include <embrittle/base/text.h>
#include <embrittle/events/event.h>

#include "discretization/deformation.h"
#include "discretization/marked_nodes.h"

namespace Embrittle {
namespace {

/// Cells have distorted too far to follow their material. A few do so at any sharp tip, and get a
/// warning. Once they take much of the flow, no further step has an answer. If a crack has taken
/// most of the force by then, the body has ruptured: its last ligament is thinner than a crack is wide, and necks to an edge.
template <int dim>
class DistortionEvent : public Event<dim> {
public:
  using Event<dim>::Event;
  bool is_active() const override { return this->problems.elasticity().has_finite_strains(); }

  void record(const Step &step, bool /*has_happened*/) override {
    if (step.ending != Step::Ending::converged)
      return;
    const Discretization<dim> &discretization = this->problems.discretization;
    const Deformation<dim> &shape = *discretization.deformation;
    const Elasticity<dim> &elasticity = this->problems.elasticity();
    const PointVector work =
        elasticity.is_plastic() ? elasticity.plastic_work_of_step() : elasticity.energy_density;
    const std::vector<bool> is_near = shape.cells_beside(shape.is_distorted);
    PointVector in_distorted(work.size());
    std::pair<double, dealii::Point<dim>> worst = {0, {}};
    for (std::size_t p = 0; p < work.size(); ++p)
      if (shape.brokenness[p] == 0 && is_near[discretization.cell_of_point(p)]) {
        in_distorted[p] = work[p];
        if (work[p] > worst.first)
          worst = {work[p], discretization.points[p]};
      }
    worst = largest_of_ranks(worst, discretization.communicator);
    if (worst.first == 0)
      return;
    // A tip alone flows in a step that hardly moves the rest.
    constexpr double tolerated = 0.1, idle = 0.1; // of the flow; of the elastic energy
    is_too_far = discretization.integral(in_distorted) >
                 tolerated * (discretization.integral(work) + idle * elasticity.elastic_energy);
    is_ruptured = is_too_far && this->run.outcome.crack_start_time && has_lost_its_force(step);
    if (is_ruptured)
      return;
    if (!std::exchange(has_warned, true))
      this->parameters.warn(
          "Material/Strains",
          "the cells at " + format_point(worst.second) + " have distorted too far to follow the " +
              "flow, as they do at any sharp tip or corner. Values near there are doubtful. " +
              "Round it, if they matter.");
    if (is_too_far)
      this->parameters.warn(
          "Time/End time",
          "from t = " + describe_time(step.end) + ", much of the flow is in distorted cells, as at " +
              format_point(worst.second) + ", so the run cannot go on. Give the material a " +
              "toughness, so that it breaks, or set Material/Strains = small for a limit load.");
  }

  std::optional<Stop> stop() const override {
    if (is_ruptured)
      return Stop{"failure", Verdict::failed};
    return is_too_far ? std::optional(Stop{"limit of distortion"}) : std::nullopt;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "is ruptured", is_ruptured);
    visit_as_double(visit, "is too distorted", is_too_far);
    visit_as_double(visit, "has warned of distortion", has_warned);
  }

private:
  bool is_too_far = false, is_ruptured = false, has_warned = false;

  /// While it is pulled further.
  bool has_lost_its_force(const Step &step) const {
    constexpr double at_fracture = 0.25; // of the peak force; the last ring of a bar bears a tenth
    const Outcome &outcome = this->run.outcome;
    const double displacement = std::abs(this->problems.elasticity().mean_displacement());
    return std::abs(step.force) < at_fracture * outcome.peak_force &&
           std::abs(step.force) < std::abs(outcome.last_row.number("force")) &&
           displacement > std::max(std::abs(outcome.last_row.number("displacement")), std::abs(outcome.displacement_at_peak));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Event, DistortionEvent, "distortion", "")
} // namespace
} // namespace Embrittle
