// The step limiters, and the control that combines them.

#include "bench.h"
#include "time_stepping/step_control.h"

namespace Embrittle::Testing {
namespace {

/// Accepts steps of a body whose force is `curve`, and returns their ends. An event happens at
/// `event_time`.
std::vector<double> march(const Values &values, const std::function<double(double)> &curve,
                          const double event_time = infinity) {
  Bench bench(values);
  StepControl<2> steps(bench.context, {});
  bench.start();
  std::vector<double> ends;
  while (ends.empty() || !steps.clock().is_at_end()) {
    Step step = steps.propose();
    step.force = curve(step.end);
    step.elastic_force = step.start > 0 ? curve(step.start) * step.end / step.start : step.end;
    step.damage_change = step.end > 0 ? std::abs(*step.elastic_force - step.force) / step.end : 0;
    steps.measure(step);
    const Cutback cutback = steps.judge(step, step.start < event_time && event_time <= step.end);
    if (cutback != Cutback::none) {
      steps.cut_back(step, cutback);
      continue;
    }
    steps.accept(step);
    bench.accept_row("force", step.force);
    ends.push_back(step.end);
  }
  return ends;
}

TEST(Steps, BisectionGivesTheTimeOfAnEventToThePrecision) {
  for (const double time : {0.0123, 3.3, 77.7}) {
    const std::vector<double> ends = march(
        pulled, [](const double t) { return t; }, time);
    EXPECT_NEAR(*std::lower_bound(ends.begin(), ends.end(), time), time, 1.01e-3 * time);
    EXPECT_LT(ends.size(), 60);
  }
}

TEST(Steps, LandOnKinksAndOnBothSidesOfAJump) {
  const auto ends = march({{"Loading/Displacement",
                            "left x: 0; bottom y: 0; top y: min(t, 13.7) + (t > 41.3 ? 1 : 0)"}},
                          [](const double t) { return t; });
  const auto n_near = [&](const double time) {
    return std::count_if(ends.begin(), ends.end(),
                         [&](const double end) { return std::abs(end - time) < 1e-9; });
  };
  EXPECT_EQ(n_near(13.7), 1);
  EXPECT_EQ(n_near(41.3), 2);
}

/// Expected: t exp(-t / T) peaks at T / e, and so does a ramp that breaks off at T.
TEST(PeakLimiter, StepsMissNoPeakByHalfAPerCent) {
  for (const double peak_time : {2.0, 17.0, 61.0})
    for (const bool is_kink : {false, true}) {
      const auto curve = [&](const double t) {
        return is_kink ? std::min(t, peak_time * std::exp(1 - t / peak_time))
                       : t * std::exp(-t / peak_time);
      };
      double highest = 0;
      for (const double end : march(pulled, curve))
        highest = std::max(highest, curve(end));
      EXPECT_NEAR(highest / curve(peak_time), 1, 0.005) << peak_time << " " << is_kink;
    }
}

TEST(PeakLimiter, JumpsAreLocatedLessCloselyBelowThePeakAlsoAfterARestart) {
  Bench bench(pulled);
  const auto limiter = bench.make<StepLimiter>("peak force");
  Step step = step_between(0, 1);
  step.force = -100;
  limiter->accept_step(step);
  EXPECT_EQ(limiter->scales().jump_resolution, 1e-3);
  step.force = -50;
  limiter->accept_step(step);
  const auto resumed = bench.make<StepLimiter>("peak force");
  pass_through_checkpoint(*limiter, *resumed);
  EXPECT_GT(resumed->scales().jump_resolution, 2e-3);
}

TEST(DamageLimiter, AbandonsAJumpUntilItIsLocated) {
  Bench bench(pulled);
  const auto limiter = bench.make<StepLimiter>("damage");
  Step located = step_between(0, 1), coarse = located;
  coarse.locates_jumps = false;
  limiter->begin_step(located);
  limiter->begin_step(coarse);
  EXPECT_EQ(located.damage_limit, infinity);
  EXPECT_LT(coarse.damage_limit, 0.5);
  coarse.damage_change = coarse.damage_limit;
  EXPECT_LT(limiter->headroom(coarse), 0.5);
  coarse.damage_change /= 100;
  EXPECT_GT(limiter->headroom(coarse), 10);
  EXPECT_FALSE(Bench(Values{{"Fracture/Model", "none"}} + pulled).make<StepLimiter>("damage"));
}

TEST(WakeLimiter, TearingTakesFinerStepsThanABrittleCrack) {
  Bench bench(pulled + plastic);
  const auto wake = bench.make<StepLimiter>("plastic wake");
  Step step = step_between(0, 1);
  step.damage_change = 0.05;
  EXPECT_LT(wake->headroom(step), 1);
  EXPECT_GT(bench.make<StepLimiter>("damage")->headroom(step), 1);
  EXPECT_LT(wake->scales().jump_resolution, 1e-3);
  EXPECT_FALSE(Bench(pulled).make<StepLimiter>("plastic wake"));
}

/// Expected: the square yields at a strain of about 300 / 210000, so at t = 1.5.
TEST(FlowLimiter, ShortensAStepThatPassesTheYieldPoint) {
  for (const double end : {1.0, 10.0}) {
    Bench bench(pulled + plastic);
    const auto limiter = bench.make<StepLimiter>("plastic flow");
    bench.load(end);
    Step step = step_between(0, end);
    step.wanted_step = bench.problems.wanted_step();
    if (end < 1.5)
      EXPECT_EQ(limiter->wanted_step(step), infinity);
    else
      EXPECT_LT(limiter->wanted_step(step), 1.5);
  }
}

TEST(FlowLimiter, AsksForNoShorterStepThanLocatesAnEvent) {
  Bench bench(pulled + plastic);
  const auto limiter = bench.make<StepLimiter>("plastic flow");
  bench.load(10);
  Step step = step_between(0, 10);
  step.wanted_step = bench.problems.wanted_step();
  step.event_step = 5;
  EXPECT_EQ(limiter->wanted_step(step), step.event_step);
}

/// Solves the hydrogen of an unloaded body.
void diffuse(Bench &bench, const Step &step) {
  bench.problems.diffusion().begin_step(step.end, step.duration);
  bench.problems.diffusion().solve(PointVector(bench.problems.discretization.n_points()), 1e-9,
                                   1e-9);
}

TEST(TransportLimiter, StartsWithTheStepOfTheCellsAndThenFollowsTheError) {
  std::vector<double> first_steps;
  for (const char *diffusivity : {"0.01", "0.04"}) {
    Bench bench(Values{{"Hydrogen/Diffusivity", diffusivity}} + charged);
    const auto limiter = bench.make<StepLimiter>("hydrogen transport");
    first_steps.push_back(limiter->scales().first_step);
    diffuse(bench, step_between(0, 1));
    bench.problems.diffusion().accept_step();
    // The uptake goes with the root of the time, which no line through the first second follows.
    const Step long_step = step_between(1, 20);
    diffuse(bench, long_step);
    EXPECT_LT(limiter->wanted_step(long_step), long_step.duration / 4);
  }
  EXPECT_NEAR(first_steps[0] / first_steps[1], 4, 1e-9); // as h^2 / D
}

TEST(EmbrittlementLimiter, ActsOnlyUnderLoadAndKnowsASteadyOne) {
  Bench bench(pulled + charged);
  const auto limiter = bench.make<StepLimiter>("embrittlement");
  diffuse(bench, step_between(0, 1));
  bench.problems.diffusion().accept_step();
  Step step = step_between(1, 20);
  diffuse(bench, step);
  EXPECT_EQ(limiter->wanted_step(step), infinity);
  EXPECT_EQ(limiter->scales().instant, 0);
  bench.load(1);
  const double when_light = limiter->wanted_step(step);
  bench.load(15); // past the strength
  EXPECT_LT(limiter->wanted_step(step), when_light / 2);
  EXPECT_GT(limiter->scales().instant, 0);

  limiter->begin_step(step);
  EXPECT_EQ(bench.problems.diffusion().steady_time, 20);
  step.load_change = 0.5;
  limiter->begin_step(step);
  EXPECT_EQ(bench.problems.diffusion().steady_time, 0);
}

} // namespace
} // namespace Embrittle::Testing
