#include <embrittle/problems/problems.h>

#include "support.h"

#include <random>

namespace Embrittle::Testing {
namespace {

/// Rough driving energies make quadratic elements overshoot both bounds.
/// Expected: the constraints themselves, phi_old <= phi <= 1.
TEST(Bounds, NewtonsMethodSettlesUnderRoughDrivingEnergies) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> exponent(-1, 6);
  const Parameters parameters = make_parameters({});
  for (unsigned int trial = 0; trial < 20; ++trial) {
    Problems<2> problems(parameters, MPI_COMM_SELF);
    problems.initialise();
    PhaseField<2> &phase_field = problems.phase_field();
    for (unsigned int step = 1; step <= 3; ++step) {
      PointVector energy(problems.discretization.n_points());
      for (double &value : energy)
        value = random() % 10 == 0 ? std::pow(10, exponent(random)) : 0;
      phase_field.begin_step(step, 1);
      phase_field.drive(energy);
      ASSERT_NO_THROW(phase_field.solve(1e-8)) << "trial " << trial << ", step " << step;
      for (std::size_t i = 0; i < phase_field.field.size(); ++i) {
        ASSERT_GE(phase_field.field[i], phase_field.accepted_field[i]);
        ASSERT_LE(phase_field.field[i], 1);
      }
      phase_field.accept_step();
    }
  }
}

} // namespace
} // namespace Embrittle::Testing
