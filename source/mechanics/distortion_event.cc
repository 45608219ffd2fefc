#include <embrittle/base/text.h>
#include <embrittle/events/event.h>

#include "discretization/deformation.h"
#include "discretization/marked_nodes.h"

namespace Embrittle {
namespace {

/// Cells have distorted too far to follow their material. A few do so at any sharp tip, and get a
/// warning. Once they take much of the flow, no further step has an answer.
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
    if (!std::exchange(has_warned, true))
      this->parameters.warn(
          "Material/Strains",
          "the cells at " + format_point(worst.second) + " have distorted too far to follow the " +
              "flow, as they do at any sharp tip or corner. Values near there are doubtful. " +
              "Round it, if they matter.");
    if (is_too_far)
      this->parameters.warn(
          "Time/End time",
          "from t = " + describe_time(step.end) +
              ", much of the flow is in distorted cells, as at " + format_point(worst.second) +
              ", so the run cannot go on. Check that the " +
              "material can break sooner, or set Material/Strains = small for a limit load.");
  }

  std::optional<Stop> stop() const override {
    return is_too_far ? std::optional(Stop{limit_of_distortion}) : std::nullopt;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "is too distorted", is_too_far);
    visit_as_double(visit, "has warned of distortion", has_warned);
  }

private:
  bool is_too_far = false, has_warned = false;
};

EMBRITTLE_REGISTER_TEMPLATE(Event, DistortionEvent, "distortion", "")
} // namespace
} // namespace Embrittle
