// Names that two pieces of code both claim.

#include <embrittle/problems/problems.h>

#include "support.h"

namespace Embrittle::Testing {
namespace {
TEST(Names, AParameterMayBeDeclaredAgainOnlyAlike) {
  Parameters parameters;
  const std::string first = "names.cc, line " + std::to_string(__LINE__ + 1);
  parameters.declare_number("A/Rate", "1", "s", {}, "One text.");
  parameters.declare_number("A/Rate", "1", "s", {}, "Another.");
  const auto error = [&](const std::string &value, const std::string &unit, const Range range) {
    return input_error_of([&] { parameters.declare_number("a/rate", value, unit, range, ""); });
  };
  EXPECT_TRUE(contains(error("2", "s", {}), first + ", and again in names.cc, line"));
  EXPECT_TRUE(contains(error("2", "s", {}), "default, '1' and '2'"));
  EXPECT_TRUE(contains(error("1", "mm", {}), "unit, 's' and 'mm'"));
  EXPECT_TRUE(contains(error("1", "s", Range::positive()), "range"));
  EXPECT_TRUE(
      contains(input_error_of([&] { parameters.declare_text("A/Rate", "1", ""); }), "kind"));
  parameters.declare_choice("Law", {"a", "b"}, "");
  const auto other_choices = [&] { parameters.declare_choice("Law", {"a", "c"}, ""); };
  EXPECT_TRUE(contains(input_error_of(other_choices), "'a, b' and 'a, c'"));
}

TEST(Names, APluginMayNotRedefineAParameterOfTheLibrary) {
  Parameters parameters = make_parameters({});
  const std::string error = input_error_of(
      [&] { parameters.declare_number("Material/Yield strength", "355", "MPa", {}, ""); });
  EXPECT_TRUE(contains(error, "'Material/Yield strength' is declared in hardening.cc")) << error;
  EXPECT_TRUE(contains(error, "Give the one in your own code another name")) << error;
}

TEST(Names, TheStateTakesEachNameOnce) {
  const Parameters parameters = make_parameters({});
  Problems<2> problems(parameters, MPI_COMM_WORLD);
  std::vector<double> values;
  const auto error = [&](const std::string &name) {
    return input_error_of([&] { problems.state.add(name, State<2>::Kind::history, values); });
  };
  EXPECT_TRUE(contains(error("history"), "'history', from phase_field.cc, line"));
  EXPECT_TRUE(contains(error("history"), "and from names.cc, line"));
  EXPECT_TRUE(contains(error("displacement"), "from elasticity.cc"));
  EXPECT_TRUE(contains(error("displacement 1"), "from elasticity.cc"));
}
} // namespace
} // namespace Embrittle::Testing
