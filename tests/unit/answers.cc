// What a run says, in states that are too slow or too brief to reach in a whole run.

#include <embrittle/geometry/geometry.h>

#include "driver/progress.h"
#include "driver/simulation.h"
#include "support.h"

namespace Embrittle::Testing {

/// Expected: the balance of forces on the section about the crack, which is 2 (c + t) wide.
TEST(Answers, APressureInASurfaceCrackLoadsItsLigament) {
  const Parameters parameters = make_parameters({{"Dimension", "3d"},
                                                 {"Geometry/Surface crack/Wall", "10"},
                                                 {"Geometry/Surface crack/Depth", "4"},
                                                 {"Geometry/Surface crack/Length", "20"},
                                                 {"Geometry/Surface crack/Width", "100"}});
  const auto plate = Registry<Geometry<3>>::create("surface crack", parameters);
  const double stress = 100, pressure = 30, section = 40 * 10, flaw = 20 * 4;
  const NominalLoads<3> loads = {
      stress * 100 * 10, [&](const std::string &place) { return place == "crack" ? pressure : 0; },
      [&](const std::string &, const dealii::Point<3> &) { return stress; }};
  EXPECT_NEAR(plate->reference_stress(loads, 4).value_or(0),
              (stress * section + pressure * flaw) / (section - flaw), 1e-9);
}

TEST(Answers, ARunThatIsStoppedWhileACrackRunsDoesNotClaimAStrength) {
  const Parameters parameters =
      make_parameters({{"Geometry/Model", "cracked plate"},
                       {"Time/End time", "10"},
                       {"Loading/Displacement", "bottom x: 0; bottom y: 0; top y: 1e-3 * t"}});
  Log log(MPI_COMM_WORLD, false);
  Record summary = Simulation<2>(parameters, MPI_COMM_WORLD, log).blank_results();
  summary.set("status", "stopped");
  summary.set("peak_force", 300.0);
  summary.set("time_at_peak", 1.0);
  summary.set("peak_kind", "lower bound");
  const std::string answer = describe_summary(summary, 1, "N/mm");
  EXPECT_TRUE(contains(answer, "A crack was running in the next step")) << answer;
  EXPECT_TRUE(contains(answer, "lower bound of the strength")) << answer;
  EXPECT_FALSE(contains(answer, "Stop at = failure") || contains(answer, " held")) << answer;
}

} // namespace Embrittle::Testing
