#pragma once

#include <embrittle/discretization/state.h>

namespace Embrittle {

/// What of a model's driving work, such as its plastic work, counts under the split 'tension'. Work
/// that was done in compression never does, and the rest only while the point is loaded.
template <int dim>
class TensileWork {
public:
  explicit TensileWork(State<dim> &state) {
    using Kind = typename State<dim>::Kind;
    for (const auto &[name, kind, values] :
         {std::tuple("all driving work", Kind::strain, &accepted.total),
          std::tuple("work in compression", Kind::strain, &accepted.idle),
          std::tuple("largest driving energy", Kind::history, &accepted.largest_energy)}) {
      state.add(name, kind, *values);
      state.allow_missing(name);
    }
  }

  /// At a point with this tension_share() and this elastic driving energy.
  double share_of(const double work, const std::size_t p, const double in_tension,
                  const double energy) {
    trial.total[p] = work;
    trial.idle[p] = accepted.idle[p] + (1 - in_tension) * (work - accepted.total[p]);
    trial.largest_energy[p] = std::max(accepted.largest_energy[p], energy);
    const double full = loaded_share * trial.largest_energy[p];
    return (work - trial.idle[p]) * (energy < full ? energy / full : 1);
  }

  void accept_step() { accepted = trial; }
  void reject_step() { trial = accepted; }

private:
  /// Of the largest energy so far. It is that of half the stress, so the slight unloading beside a
  /// tip that passes changes nothing.
  static constexpr double loaded_share = 0.25;

  struct {
    PointVector total, idle, largest_energy;
  } accepted, trial;
};

} // namespace Embrittle
