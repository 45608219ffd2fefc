#include "../discretization/tensor_fields.h"
#include "fatigue.h"
#include "waveform.h"

namespace Embrittle {
namespace {

/// Follows the loads up and down.
template <int dim>
class ResolvedCycles : public Fatigue<dim> {
public:
  explicit ResolvedCycles(const ProblemContext<dim> &context) : Fatigue<dim>(context, "resolved") {
    if (!this->model)
      return;
    waveform.emplace(context.parameters, *this->cycles);
    const Cycles &first = this->cycles->blocks[0].cycles[0];
    is_steady = this->cycles->blocks.size() == 1 && first.peak == first.valley;
    if (!this->model->sums_rises()) {
      if (is_steady)
        context.parameters.fail("Fatigue/Load ratio",
                                "this Fatigue/Model counts cycles, and a ratio of 1 has none. "
                                "Lower it, or give the course of the loads as Fatigue/History.");
      context.state.add("level of the fatigue stress", last_level);
    } else {
      context.state.add("fatigue energy", State<dim>::Kind::history, last_energy);
    }
    for (std::size_t s = 0; s < last_stress.size(); ++s) {
      const std::string name = "fatigue stress " + std::to_string(s);
      context.state.add(name, State<dim>::Kind::strain, last_stress[s]);
      context.state.allow_missing(name);
    }
  }

  double next_stop(const double time) const override {
    return is_steady ? infinity : waveform->next_corner(time);
  }

  double solve(typename CoupledProblem<dim>::Accuracy /*accuracy*/) override {
    if (this->model->sums_rises())
      add_rises();
    else
      add_cycle();
    return 0; // the history follows the other fields, which have their own tests
  }

  void accept_step() override {
    const bool is_turn = this->now <= this->cycles->start ||
                         waveform->opposite_level(this->accepted_time, this->now);
    Fatigue<dim>::accept_step();
    if (this->model->sums_rises()) {
      last_energy = this->energies();
      last_stress = this->problems->elasticity().stress;
    } else if (is_turn) {
      last_stress = undamaged_stress();
      last_level = this->level();
    }
  }

private:
  std::optional<Waveform> waveform;
  bool is_steady = false;
  PointVector last_energy;
  /// In the last step; or, if cycles are counted, undamaged at the last turn of the loads.
  PointTensors<dim> last_stress;
  double last_level = 0; ///< at that turn

  double next_level(const double time) const override { return waveform->level(time); }

  /// Where the stress has turned within the step, the energy has passed a low that neither end
  /// shows. It is taken from the straight way between the two stresses.
  void add_rises() {
    const PointVector energy = this->energies();
    const PointTensors<dim> &stress = this->problems->elasticity().stress;
    for (std::size_t p = 0; p < energy.size(); ++p) {
      double before = 0, after = 0, overlap = 0;
      for (std::size_t s = 0; s < stress.size(); ++s) {
        before += last_stress[s][p] * last_stress[s][p];
        after += stress[s][p] * stress[s][p];
        overlap += last_stress[s][p] * stress[s][p];
      }
      double low = std::min(last_energy[p], energy[p]);
      if (overlap < std::min(before, after)) {
        const double share = (before - overlap * overlap / after) / (before + after - 2 * overlap);
        low = std::min(low, energy[p] * std::max(share, 0.0));
      }
      this->sides[0].trial[p] = this->sides[0].accepted[p] + energy[p] - low;
    }
  }

  PointTensors<dim> undamaged_stress() const {
    PointTensors<dim> stress = this->problems->elasticity().stress;
    const PointVector &degradation = this->problems->phase_field().degradation;
    for (PointVector &component : stress)
      std::transform(component.begin(), component.end(), degradation.begin(), component.begin(),
                     std::divides<>());
    return stress;
  }

  /// At a turn of the loads. A point's load ratio is that of its own stress. Where the cycle began
  /// before the last turn, the stress at its other end is on the line through that turn.
  void add_cycle() {
    const double level = this->level();
    const auto opposite = waveform->opposite_level(this->accepted_time, this->now);
    if (!opposite || level == last_level)
      return;
    const double reach = (*opposite - level) / (last_level - level);
    const PointTensors<dim> stress = undamaged_stress();
    const PointVector energy = this->energies(), gains = this->gains(energy);
    auto &side = this->sides[level > *opposite ? 0 : 1];
    for (std::size_t p = 0; p < gains.size(); ++p) {
      const MandelVector<dim> here = tensor_at(stress, p);
      const double ratio =
          1 + reach * (tensor_at(last_stress, p) - here) * here / here.norm_square();
      side.trial[p] = side.accepted[p];
      if (!(ratio < 1) || energy[p] == 0)
        continue;
      const double severity = this->model->severity(ratio);
      if (this->endured_share(p, severity * energy[p]) < 1)
        side.trial[p] += std::pow(severity, this->model->exponent()) * gains[p];
    }
  }
};

EMBRITTLE_REGISTER_TEMPLATE(CoupledProblem, ResolvedCycles, "resolved cycles", "")

} // namespace
} // namespace Embrittle
