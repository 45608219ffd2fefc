// Subclasses of the three problems, which override every virtual function.

#include <embrittle/output/postprocessor.h>

namespace Embrittle::Testing {
namespace {

/// Counts the calls of what all problems have. "Test/Twist" names an override that changes a
/// result.
template <int dim, typename Base>
struct Watched : Base {
  static void declare_parameters(Parameters &parameters) {
    Base::declare_parameters(parameters);
    parameters.declare_text("Test/Twist", "", "");
  }
  Watched(const ProblemContext<dim> &context, const std::string &name)
      : Base(context), name(name), twist(context.parameters.text("Test/Twist")) {}

  bool twists(const std::string &function) const { return twist == name + " " + function; }
  bool is_active() const override { return Base::is_active() && !twists("is_active"); }
  void setup() override {
    Base::setup();
    ++calls["setup"];
    has_begun = false;
  }
  void check() const override {
    Base::check();
    if (twists("check"))
      throw InputError(name + " objects.");
  }
  void initialise() override {
    Base::initialise();
    ++calls["initialise"];
  }
  void begin_step(const double time, const double step) override {
    Base::begin_step(twists("begin_step") ? 2 * time : time, step);
    has_begun = true;
  }
  void accept_step() override {
    Base::accept_step();
    ++calls["accept_step"];
  }
  void reject_step() override {
    Base::reject_step();
    ++calls["reject_step"];
    has_begun = false;
  }
  void note_solve() { ++calls[has_begun ? "solve" : "solve out of turn"]; }

  const std::string name, twist;
  std::map<std::string, double> calls;
  bool has_begun = false;
};

template <int dim>
struct WatchedElasticity : Watched<dim, Elasticity<dim>> {
  explicit WatchedElasticity(const ProblemContext<dim> &context)
      : Watched<dim, Elasticity<dim>>(context, "elasticity") {}

  double improve(const PointVector &degradation, const double reduction) override {
    this->note_solve();
    PointVector stiffer = degradation;
    for (double &value : stiffer)
      value *= this->twists("improve") ? 2 : 1;
    return Elasticity<dim>::improve(stiffer, reduction);
  }
};

template <int dim>
struct WatchedPhaseField : Watched<dim, PhaseField<dim>> {
  explicit WatchedPhaseField(const ProblemContext<dim> &context)
      : Watched<dim, PhaseField<dim>>(context, "phase_field") {}

  void improve(const double reduction) override {
    this->note_solve();
    PhaseField<dim>::improve(reduction);
    for (double &phi : this->field)
      phi = this->twists("improve") ? std::min(phi, 0.1) : phi;
    this->field_changed();
  }
};

template <int dim>
struct WatchedDiffusion : Watched<dim, Diffusion<dim>> {
  explicit WatchedDiffusion(const ProblemContext<dim> &context)
      : Watched<dim, Diffusion<dim>>(context, "diffusion") {}

  void solve(const PointVector &stress, const double reduction, const double tolerance) override {
    this->note_solve();
    Diffusion<dim>::solve(stress, reduction, tolerance);
    if (this->twists("solve"))
      this->toughness_factor.assign(stress.size(), 0.25);
  }
  double source(const dealii::Point<dim> & /*point*/, double /*time*/) const override {
    return this->twists("source") ? 3 : 0;
  }
};

template <int dim>
struct Calls : Postprocessor<dim> {
  using Postprocessor<dim>::Postprocessor;
  void evaluate(Record & /*row*/, const Record & /*last_row*/) override {}
  void summarise(Record &summary) const override {
    const auto add = [&](const auto &problem) {
      for (const auto &[function, count] : problem.calls)
        summary.set(problem.name + " " + function, count);
    };
    add(dynamic_cast<const WatchedElasticity<dim> &>(this->problems.elasticity()));
    add(dynamic_cast<const WatchedPhaseField<dim> &>(this->problems.phase_field()));
    add(dynamic_cast<const WatchedDiffusion<dim> &>(this->problems.diffusion()));
  }
};

EMBRITTLE_REGISTER_TEMPLATE(Elasticity, WatchedElasticity, "default", "")
EMBRITTLE_REGISTER_TEMPLATE(PhaseField, WatchedPhaseField, "default", "")
EMBRITTLE_REGISTER_TEMPLATE(Diffusion, WatchedDiffusion, "default", "")
EMBRITTLE_REGISTER_TEMPLATE(Postprocessor, Calls, "calls", "")
} // namespace
} // namespace Embrittle::Testing
