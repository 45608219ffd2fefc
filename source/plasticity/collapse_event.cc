#include <embrittle/events/event.h>

namespace Embrittle {
namespace {

/// The body reaches its limit load, and fails by plastic flow.
template <int dim>
class CollapseEvent : public Event<dim> {
public:
  using Event<dim>::Event;

  void record(const Step &step, bool /*has_happened*/) override {
    has_collapsed = step.ending == Step::Ending::limit_load;
  }
  void summarise(Record &summary) const override {
    if (this->problems.elasticity().is_plastic())
      summary.set("can_fail", 1.0);
    if (has_collapsed)
      summary.set("failure_mode", "collapse");
  }
  void visit_numbers(const NumberVisitor &visit) override {
    visit_as_double(visit, "has collapsed", has_collapsed);
  }

private:
  bool has_collapsed = false;
};

EMBRITTLE_REGISTER_TEMPLATE(Event, CollapseEvent, "collapse", "")
} // namespace
} // namespace Embrittle
