#include <embrittle/base/text.h>
#include <embrittle/problems/coupled_problem.h>

#include "discretization/marked_nodes.h"
#include "refinement/error_estimate.h"

namespace Embrittle {
namespace {

/// Resolves plastic flow, which the stress hardly shows, and warns where it is no longer small.
template <int dim>
class PlasticZone : public CoupledProblem<dim> {
public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_number(
        "Mesh refinement/Plastic tolerance", "automatic", "", Range::positive(),
        "The fraction of the plastic work that one cell's error may have. Automatic is 1e-4 (in 3d "
        "1e-3) up to 8 nodes per length scale, and then falls with the square of that number.");
  }

  explicit PlasticZone(const ProblemContext<dim> &context) : CoupledProblem<dim>(context) {
    if (!is_active())
      return;
    constexpr double usual = 1e-4;
    tolerance = error_tolerance<dim>(this->parameters, "Mesh refinement/Plastic tolerance", usual);
    smallest_size = smallest_useful_size(this->parameters, this->specimen);
  }

  bool is_active() const override { return this->fields.has("plastic_work_density"); }

  /// As Zienkiewicz and Zhu's estimate, with the secant modulus in place of the elastic one.
  void limit_sizes(const Occasion occasion, std::vector<double> &sizes) const override {
    if (occasion != Occasion::solution)
      return;
    const Discretization<dim> &discretization = this->discretization;
    const PointVector work = this->fields["plastic_work_density"].at_points();
    const PointVector stored = this->fields["stored_energy_density"].at_points();
    const double total = discretization.integral(work);
    if (total == 0)
      return;
    // The first few points to yield change no result.
    constexpr double of_stored = 1e-3;
    const double scale = total + of_stored * discretization.integral(stored);
    PointVector smooth;
    discretization.evaluate(discretization.recover_at_nodes(work), 1, 0, &smooth, nullptr);
    std::vector<double> errors(sizes.size());
    for (std::size_t p = 0; p < work.size(); ++p)
      if (const double gap = smooth[p] - work[p]; gap != 0)
        errors[discretization.cell_of_point(p)] +=
            discretization.weights[p] * gap * gap / (work[p] + std::abs(smooth[p]) + stored[p]);
    for (std::size_t c = 0; c < sizes.size(); ++c)
      if (errors[c] > 0)
        sizes[c] = std::min(sizes[c], size_for_error(discretization, c,
                                                     tolerance * scale / errors[c], smallest_size));
  }

  void accept_step() override {
    constexpr double no_longer_small = 0.15, broken = 0.01; // a strain; a degradation
    if (has_warned || this->discretization.deformation || !this->fields.has("plastic_strain"))
      return;
    const PointVector strain = this->fields["plastic_strain"].at_points();
    const PointVector degradation = this->fields["degradation"].at_points();
    std::pair<double, dealii::Point<dim>> most = {0, {}};
    for (std::size_t p = 0; p < strain.size(); ++p)
      if (strain[p] > most.first && degradation[p] > broken)
        most = {strain[p], this->discretization.points[p]};
    most = largest_of_ranks(most, this->discretization.communicator);
    has_warned = most.first > no_longer_small;
    if (has_warned)
      this->parameters.warn(
          "Material/Model",
          "the plastic strain has passed 15% at " + format_point(most.second) +
              ", which is beyond the theory of small strains. Results near there are doubtful. "
              "Set Material/Strains = finite.");
  }

private:
  double tolerance = 0, smallest_size = 0;
  bool has_warned = false;
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, PlasticZone, "plastic zone", "")

} // namespace
} // namespace Embrittle
