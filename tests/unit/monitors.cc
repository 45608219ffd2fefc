// The iteration monitors, each shown the fields that it is there to notice, and some that it is
// not.

#include "bench.h"
#include "iteration/staggered_scheme.h"

namespace Embrittle::Testing {
namespace {

Iteration unconverged(const Bench &bench) {
  Iteration iteration{bench.problems.phase_field().field, step_between(0, 1), 1e-4};
  iteration.change.phase_field = 0.01;
  return iteration;
}

/// Shows the monitor a uniform phase field of `level(k)` in each of n iterations, and returns how
/// often it intervenes.
unsigned int show(Bench &bench, IterationMonitor<2> &monitor, Iteration &iteration,
                  const unsigned int n, const std::function<double(unsigned int)> &level) {
  unsigned int n_interventions = 0;
  monitor.begin_step();
  monitor.start(iteration);
  for (unsigned int k = 1; k <= n; ++k) {
    bench.damage(level(k));
    iteration.change.phase_field = std::abs(level(k) - level(k - 1));
    n_interventions += monitor.intervenes(iteration) ? 1 : 0;
  }
  return n_interventions;
}

TEST(StallMonitor, SafeguardsAnOscillationAndGivesItUpButLetsASlowDriftGoOn) {
  Bench bench(pulled);
  const auto monitor = bench.make<IterationMonitor>("cycling");
  Iteration iteration = unconverged(bench);
  show(bench, *monitor, iteration, 1000, [](const unsigned int k) { return 5e-4 * k; });
  EXPECT_EQ(iteration.n_stalls, 0);
  const auto oscillation = [](const unsigned int k) { return 0.5 + 0.1 * (k % 2); };
  show(bench, *monitor, iteration, 200, oscillation);
  EXPECT_TRUE(iteration.is_safeguarded());
  EXPECT_THROW(show(bench, *monitor, iteration, 1000, oscillation), NoConvergence);
}

TEST(HealingMonitor, KeepsACrackThatHealsAtASteadyRate) {
  Bench bench(pulled +
              Values{{"Fracture/Split", "spectral"}, {"Mesh refinement/Initial refinement", "2"}});
  const auto monitor = bench.make<IterationMonitor>("healing");
  Iteration iteration = unconverged(bench);
  iteration.step.crack_ran = true;
  iteration.tolerance = 0;
  EXPECT_EQ(show(bench, *monitor, iteration, 100,
                 [](const unsigned int k) { return 0.5 + 0.5 * std::pow(0.8, k); }),
            0);
  EXPECT_FALSE(bench.problems.phase_field().keeps_cracks);
  EXPECT_EQ(
      show(bench, *monitor, iteration, 100, [](const unsigned int k) { return 1 - 0.005 * k; }), 1);
  EXPECT_TRUE(bench.problems.phase_field().keeps_cracks);
  show(bench, *monitor, iteration, 0, nullptr);
  EXPECT_FALSE(bench.problems.phase_field().keeps_cracks);
}

TEST(LocalisationMonitor, PerturbsEvenSofteningOnceAndOnlyPastTheStrength) {
  // The stress of AT2 is largest at a phase field of 1/4.
  for (const double level : {0.1, 0.3}) {
    Bench bench(pulled + Values{{"Material/Length scale", "0.05"},
                                {"Mesh refinement/Initial refinement", "3"}});
    const auto monitor = bench.make<IterationMonitor>("localisation");
    Iteration iteration = unconverged(bench);
    EXPECT_EQ(show(bench, *monitor, iteration, 1, [&](const unsigned int k) { return k * level; }),
              0);
    iteration.change = {};
    EXPECT_EQ(monitor->intervenes(iteration), level > 0.25);
    EXPECT_EQ(bench.problems.phase_field().largest() > level + 0.01, level > 0.25);
    EXPECT_FALSE(monitor->intervenes(iteration));
  }
}

TEST(TrackingMonitor, RefinesUnderACrackAndTakesBackWhatGrewOnLargeCells) {
  Bench bench(pulled + Values{{"Mesh refinement/Criteria", "crack"},
                              {"Material/Length scale", "0.05"},
                              {"Mesh refinement/Initial refinement", "1"}});
  const auto monitor = bench.make<IterationMonitor>("crack tracking");
  Iteration iteration = unconverged(bench);
  bench.problems.state.add_iterate(State<2>::Kind::nodal, iteration.start_field);
  const std::size_t n_cells = bench.problems.discretization.n_cells();
  EXPECT_FALSE(monitor->intervenes(iteration));
  bench.damage([](double, const double y) { return std::exp(-std::abs(y - 0.5) / 0.05); });
  iteration.holds_mesh = true;
  EXPECT_FALSE(monitor->intervenes(iteration));
  iteration.holds_mesh = false;
  EXPECT_TRUE(monitor->intervenes(iteration));
  EXPECT_GT(bench.problems.discretization.n_cells(), n_cells);
  EXPECT_EQ(bench.problems.phase_field().largest(), 0);
}

TEST(FirstCrackMonitor, AbandonsOnlyTheFirstCrackThatRuns) {
  Bench bench(pulled);
  const auto monitor = bench.make<IterationMonitor>("first crack");
  Iteration iteration = unconverged(bench);
  bench.damage(1);
  EXPECT_FALSE(monitor->intervenes(iteration));
  iteration.step.crack_ran = true;
  EXPECT_TRUE(monitor->intervenes(iteration));
  bench.outcome.crack_start_time = 0.5;
  EXPECT_FALSE(monitor->intervenes(iteration));
}

TEST(RunningCrackMonitor, StopsOnlyAnAutomaticRunThatAsksForNoMore) {
  EXPECT_FALSE(Bench(pulled).make<IterationMonitor>("running crack"));
  Bench bench(pulled + Values{{"Time/Stop at", "peak"}});
  const auto monitor = bench.make<IterationMonitor>("running crack");
  bench.accept_row("force", 1);
  Iteration iteration = unconverged(bench);
  EXPECT_FALSE(monitor->intervenes(iteration));
  iteration.step.crack_ran = true;
  EXPECT_TRUE(monitor->intervenes(iteration));
  iteration.step.is_automatic = false;
  EXPECT_FALSE(monitor->intervenes(iteration));
}

/// Expected: the compliance of AT2 goes with 1 / (1 - phi)^2.
TEST(EquilibriumMonitor, FailsABodyThatAForceTearsOffAndShowsItsLastWholeState) {
  Bench bench(forced);
  const auto monitor = bench.make<IterationMonitor>("lost equilibrium");
  Iteration iteration = unconverged(bench);
  for (const double level : {0.0, 0.2, 0.8, 0.99}) {
    bench.damage(iteration.most_damage = level);
    bench.load(1);
    EXPECT_EQ(monitor->intervenes(iteration), level > 0.9);
  }
  // A collapse beside such a crack is its doing.
  iteration.step.ending = Step::Ending::limit_load;
  monitor->end_step(iteration);
  EXPECT_EQ(iteration.step.ending, Step::Ending::no_equilibrium);
  EXPECT_DOUBLE_EQ(iteration.step.last_phase_field->at(0), 0.2);
}

TEST(TornLigamentMonitor, FailsSoundMaterialAtHugeStrainsBesideARunningCrack) {
  Bench bench(forced + plastic);
  const auto monitor = bench.make<IterationMonitor>("torn ligament");
  Iteration iteration = unconverged(bench);
  iteration.step.damage_change = 1;
  bench.load(1);
  EXPECT_FALSE(monitor->intervenes(iteration));
  bench.problems.elasticity().gradient[1][1][0] = 1;
  EXPECT_TRUE(monitor->intervenes(iteration));
  iteration.step.damage_change = 0.1;
  EXPECT_FALSE(monitor->intervenes(iteration));
}

TEST(RunawayMonitor, WidensACrackThatRunsFarAndRestartsIfItStops) {
  constexpr double length = 0.01;
  Bench bench(forced + Values{{"Material/Length scale", "0.01"},
                              {"Mesh refinement/Initial refinement", "4"}});
  const auto monitor = bench.make<IterationMonitor>("runaway");
  const PhaseField<2> &phase_field = bench.problems.phase_field();
  bench.load(1);
  Iteration iteration = unconverged(bench);
  iteration.step.damage_change = 1;
  monitor->begin_step();
  monitor->start(iteration);
  for (double tip = 0; tip < 0.5 && !iteration.is_trial; tip += 0.01) {
    bench.damage(
        [&](const double x, const double y) { return x < tip && std::abs(y - 0.53) < 0.04; });
    EXPECT_FALSE(monitor->intervenes(iteration));
  }
  EXPECT_TRUE(iteration.is_trial);
  EXPECT_DOUBLE_EQ(phase_field.length_scale[0], 2 * length);

  iteration.change = {};
  EXPECT_TRUE(monitor->intervenes(iteration));
  monitor->start(iteration);
  EXPECT_FALSE(iteration.is_trial || monitor->intervenes(iteration));
  EXPECT_DOUBLE_EQ(phase_field.length_scale[0], length);
}

/// The predictor of a plastic body leaves the force without new damage unknown. Found later, it
/// would have that damage in it.
TEST(Scheme, AnElasticForceThatIsNotKnownStaysSoAcrossACheckpoint) {
  Bench bench(pulled);
  StaggeredScheme<2> scheme(bench.context);
  bench.start();
  const Step planned = step_between(0, 3);
  const Step first = scheme.solve(planned, [](const Step &) { return false; });
  ASSERT_EQ(first.ending, Step::Ending::interrupted);
  ASSERT_TRUE(first.elastic_force);
  scheme.visit_numbers([](const std::string &name, double &value) {
    value = name == "unfinished elastic force" ? infinity : value;
  });
  scheme.keep_unfinished_fields();
  const Step resumed = scheme.solve(planned, [](const Step &) { return true; });
  EXPECT_EQ(resumed.ending, Step::Ending::converged);
  EXPECT_GT(resumed.n_iterations, first.n_iterations);
  EXPECT_FALSE(resumed.elastic_force);
}

} // namespace
} // namespace Embrittle::Testing
