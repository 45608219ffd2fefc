#pragma once

#include <embrittle/control/outcome.h>
#include <embrittle/control/step.h>
#include <embrittle/output/log.h>
#include <embrittle/problems/problems.h>

#include <deal.II/base/timer.h>

namespace Embrittle {

template <int dim>
class Adaptivity;

/// What the constructor of a Rule gets. All of it lasts for the run.
template <int dim>
struct RunContext {
  Problems<dim> &problems;     ///< still on the coarse mesh
  Outcome &outcome;            ///< what the run has found so far
  Log &log;                    ///< of the run
  dealii::TimerOutput &timer;  ///< of the parts of the run
  Adaptivity<dim> &adaptivity; ///< for the library
};

/// What a StepLimiter, an IterationMonitor and an Event have in common.
///
/// Every registered class is constructed for every run, and nothing more is called on one that is
/// not active. Every function is called on all ranks, so all but visit_numbers() may communicate,
/// and each must answer alike on all.
template <int dim>
class Rule : public Plugin<RunContext<dim>> {
public:
  /// A subclass may add vectors to `context.problems.state`.
  explicit Rule(const RunContext<dim> &context)
      : run(context), problems(context.problems), parameters(problems.parameters) {}

  /// Whether the case needs the rule. It is asked once, after the constructor.
  virtual bool is_active() const { return true; }
  /// Hands `visit` each number that it keeps, to be saved in a checkpoint or restored from one.
  /// Their names must be its own.
  virtual void visit_numbers([[maybe_unused]] const NumberVisitor &visit) {}

protected:
  const RunContext<dim> run;    ///< as the constructor got it
  Problems<dim> &problems;      ///< of the run
  const Parameters &parameters; ///< of the case
};

/// For the library: the active rules of one kind, in the order of their registered names.
template <typename Kind>
std::vector<std::unique_ptr<Kind>> create_active(const typename Kind::Context &context) {
  auto rules = Registry<Kind>::create_all(context);
  const auto is_idle = [](const auto &rule) { return !rule->is_active(); };
  rules.erase(std::remove_if(rules.begin(), rules.end(), is_idle), rules.end());
  return rules;
}

} // namespace Embrittle
