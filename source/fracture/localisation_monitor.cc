#include <embrittle/iteration/iteration_monitor.h>

#include "materials/damage_levels.h"

#include <cfloat>

namespace Embrittle {
namespace {

/// Tests the stability of a converged step in which a wide zone has softened evenly. Such a state
/// solves the equations but may be unstable, and an iteration can sit on it.
///
/// It perturbs the phase field once, at the middle of the zone. Further iterations take the
/// perturbation away again, or grow it into a crack.
template <int dim>
class LocalisationMonitor : public IterationMonitor<dim> {
public:
  explicit LocalisationMonitor(const RunContext<dim> &context)
      : IterationMonitor<dim>(context, Action::adjust) {}
  bool is_active() const override {
    return this->problems.phase_field().is_active() &&
           this->parameters.choice("Solver/Scheme") != "single pass";
  }

  void begin_step() override {
    may_perturb = true;
    is_perturbed = false;
  }
  void start(Iteration &iteration) override {
    constexpr double telling_tolerance = 1e-4; // a perturbation must be seen to fade or to grow
    if (is_perturbed)
      iteration.tolerance = std::min(iteration.tolerance, telling_tolerance);
  }

  bool intervenes(Iteration &iteration) override {
    if (!may_perturb || !iteration.has_converged())
      return false;
    may_perturb = false;
    is_perturbed = perturb();
    iteration.n_stalls = is_perturbed ? 0 : iteration.n_stalls;
    start(iteration);
    return is_perturbed;
  }

  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "unfinished may disturb", may_perturb);
    visit_as_double(visit, "unfinished is disturbed", is_perturbed);
  }

private:
  bool may_perturb = true, is_perturbed = false;

  /// For each point, the slope of sqrt(g) if it is among those that softened most, and otherwise 0.
  PointVector even_zone() const {
    constexpr double rounding = 1e-9, even = 0.8;
    const PhaseField<dim> &phase_field = this->problems.phase_field();
    PointVector growth, slopes = phase_field.softening_slopes();
    this->problems.discretization.evaluate(phase_field.growth(), 1, 0, &growth, nullptr);
    const double most = largest_value(growth, this->problems.specimen.communicator);
    for (std::size_t p = 0; p < slopes.size(); ++p)
      if (most < rounding || growth[p] < even * most ||
          phase_field.degradation[p] < Damage::degradation_at_core)
        slopes[p] = 0;
    return slopes;
  }

  /// Returns whether there is such a zone.
  bool perturb() {
    constexpr double height = 0.05; // what it takes from the root of the stiffness
    constexpr double tie_break = 1e-4;
    const Discretization<dim> &discretization = this->problems.discretization;
    PhaseField<dim> &phase_field = this->problems.phase_field();
    const PointVector slopes = even_zone();

    std::vector<double> moments(dim + 2); // of the position, its square, and 1
    const dealii::Point<dim> origin = discretization.specimen.bounds.center();
    for (std::size_t p = 0; p < slopes.size(); ++p) {
      const double weight = slopes[p] > 0 ? discretization.weights[p] : 0;
      const dealii::Tensor<1, dim> arm = discretization.points[p] - origin;
      for (unsigned int d = 0; d < dim; ++d)
        moments[d] += weight * arm[d];
      moments[dim] += weight * arm.norm_square();
      moments[dim + 1] += weight;
    }
    dealii::Utilities::MPI::sum(moments, discretization.communicator, moments);
    if (moments[dim + 1] == 0)
      return false;
    dealii::Point<dim> middle = origin;
    for (unsigned int d = 0; d < dim; ++d)
      middle[d] += moments[d] / moments[dim + 1];
    const double variance = moments[dim] / moments[dim + 1] - middle.distance_square(origin);

    // The distance to a point just off the middle, which settles ties alike on any ranks; then the
    // length scale, the cell's size, the slope and the position.
    for (unsigned int d = 0; d < dim; ++d)
      middle[d] += tie_break * std::sqrt(std::max(variance, 0.0)) / (d + M_SQRT2);
    std::vector<double> nearest = {infinity};
    for (std::size_t p = 0; p < slopes.size(); ++p)
      if (slopes[p] > 0 && middle.distance(discretization.points[p]) < nearest[0]) {
        nearest = {middle.distance(discretization.points[p]), phase_field.length_scale[p],
                   discretization.cell_sizes[discretization.cell_of_point(p)], slopes[p]};
        for (unsigned int d = 0; d < dim; ++d)
          nearest.push_back(discretization.points[p][d]);
      }
    nearest = dealii::Utilities::MPI::broadcast(
        discretization.communicator, nearest,
        dealii::Utilities::MPI::min_max_avg(std::min(nearest[0], DBL_MAX),
                                            discretization.communicator)
            .min_index);
    const double length = nearest[1];
    if (variance < length * length / 2) // a zone of under 2.5 length scales has no room to localise
      return false;

    const double radius = std::max(2 * length, nearest[2]);
    for (std::size_t i = 0; i < phase_field.field.size(); ++i) {
      double square = 0;
      for (unsigned int d = 0; d < dim; ++d)
        square += std::pow((discretization.node_positions[i][d] - nearest[4 + d]) / radius, 2);
      if (square < 1)
        phase_field.field[i] += height / nearest[3] * (1 - square) * (1 - square);
    }
    phase_field.field_changed();
    return true;
  }
};

EMBRITTLE_REGISTER_TEMPLATE(IterationMonitor, LocalisationMonitor, "localisation", "")
} // namespace
} // namespace Embrittle
