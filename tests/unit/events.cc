// The events, and the verdicts of their stops.

#include "events/events.h"
#include "bench.h"

namespace Embrittle::Testing {
namespace {

Step ended(const Step::Ending ending) {
  Step step = step_between(1, 2);
  step.ending = ending;
  step.crack_ran = ending == Step::Ending::not_followed;
  return step;
}

std::string reason_of(const Event<2> &event) {
  return event.stop().value_or(Stop{"none"}).reason;
}

TEST(CrackStartEvent, HappensOnceWhenMaterialBreaks) {
  Bench bench(pulled + Values{{"Time/Stop at", "crack start"}});
  const auto event = bench.make<Event>("crack start");
  const Step step = step_between(1, 2);
  bench.damage(0.9);
  EXPECT_FALSE(event->happens(step));
  bench.damage(1);
  EXPECT_TRUE(event->happens(step));
  EXPECT_FALSE(event->stop());
  event->record(step, true);
  EXPECT_EQ(bench.outcome.crack_start_time, 2);
  EXPECT_EQ(event->stop()->verdict, Verdict::lower_bound);
  EXPECT_FALSE(event->happens(step));
}

TEST(CrackStartEvent, GivesNoTimeToACrackAtALoadedPoint) {
  Bench bench(Values{{"Loading/Force", "(1, 1) y: 100 * t"}} + forced);
  const auto event = bench.make<Event>("crack start");
  bench.load(1);
  bench.damage([](const double x, const double y) { return std::pow(x * y, 8); });
  EXPECT_TRUE(contains(input_error_of([&] { event->record(step_between(0, 1), true); }), "(1, 1)"));
  EXPECT_FALSE(bench.outcome.crack_start_time);
}

/// Expected: the stiffness of AT2 is (1 - phi)^2, and 1% of it is left at 0.9.
TEST(SeparationEvent, NeedsTheStiffnessToBeLostAndNotOnlyTheForce) {
  for (const auto &[level, time, separates] :
       {std::tuple(0.85, 1.0, false), std::tuple(0.95, 1.0, true), std::tuple(0.6, 0.01, false)}) {
    Bench bench(pulled);
    const auto event = bench.make<Event>("separation");
    bench.load(1);
    bench.accept_row("force", bench.problems.elasticity().force());
    bench.damage(level);
    bench.load(time);
    EXPECT_EQ(event->happens(step_between(0, time)), separates) << level;
    event->record(step_between(0, time), separates);
    EXPECT_EQ(bench.outcome.failure_time.has_value(), separates);
  }
}

TEST(PeakEvent, AFallCountsIfDamageCausesItAndNotIfUnloadingDoes) {
  Bench bench(pulled + Values{{"Time/Stop at", "peak"}});
  const auto event = bench.make<Event>("peak"), resumed = bench.make<Event>("peak");
  bench.accept_row("force", 100);
  Step step = step_between(1, 2);
  step.force = 90;
  step.damage_change = 0.01;
  step.elastic_force = 91;
  event->record(step, false);
  EXPECT_EQ(reason_of(*event), "none");
  step.elastic_force = 101;
  event->record(step, false);
  pass_through_checkpoint(*event, *resumed);
  EXPECT_EQ(reason_of(*resumed), "peak");
}

TEST(FailureEvent, ARunGoesOnAfterSeparationIfAskedButNotWithoutEquilibrium) {
  Bench bench(pulled + Values{{"Time/Stop at", "end time"}});
  const auto event = bench.make<Event>("failure");
  bench.outcome.failure_time = 1;
  event->record(ended(Step::Ending::converged), false);
  EXPECT_EQ(reason_of(*event), "none");
  event->record(ended(Step::Ending::not_followed), false);
  EXPECT_EQ(event->stop()->verdict, Verdict::open);
  event->record(ended(Step::Ending::no_equilibrium), false);
  EXPECT_EQ(event->stop()->verdict, Verdict::failed);
  EXPECT_EQ(bench.outcome.failure_time, 1);
}

TEST(CollapseEvent, NamesTheModeOfFailure) {
  Bench bench(forced + plastic);
  const auto event = bench.make<Event>("collapse");
  for (const auto ending : {Step::Ending::no_equilibrium, Step::Ending::limit_load}) {
    Record summary;
    event->record(ended(ending), false);
    event->summarise(summary);
    EXPECT_EQ(summary.get("failure_mode") == Record::Value("collapse"),
              ending == Step::Ending::limit_load);
  }
}

TEST(GrowthEvent, StopsAtTheLengthAndLeavesTheQuestionOpen) {
  const Values stop = {{"Time/Stop at growth", "0.1"}};
  EXPECT_TRUE(contains(input_error_of([&] { Bench(pulled + stop).make<Event>("stop at growth"); }),
                       "no crack length"));
  Bench bench(pulled + stop + Values{{"Geometry/Model", "cracked plate"}});
  const auto event = bench.make<Event>("stop at growth");
  bench.accept_row("crack_length", 0.59);
  EXPECT_FALSE(event->stop());
  bench.accept_row("crack_length", 0.61);
  EXPECT_EQ(event->stop()->verdict, Verdict::open);
}

TEST(SteadyGrowthEvent, StopsOnceTheRateHasSettledToTwoPerCent) {
  Bench bench(pulled + Values{{"Time/Stop at", "steady growth"}});
  const auto event = bench.make<Event>("steady growth");
  bench.accept_row("growth_drift", 0.021);
  EXPECT_EQ(reason_of(*event), "none");
  bench.accept_row("growth_drift", 0.019);
  EXPECT_EQ(reason_of(*event), "steady growth");
}

TEST(Events, AFailureInTheLastStepIsNoHolding) {
  Bench bench(pulled);
  Events<2> events(bench.context);
  bench.start();
  const Stop at_end = {"end time", Verdict::held};
  EXPECT_EQ(events.stop(at_end)->verdict, Verdict::held);
  bench.outcome.failure_time = 100;
  EXPECT_EQ(events.stop(at_end)->reason, "failure");
}

} // namespace
} // namespace Embrittle::Testing
