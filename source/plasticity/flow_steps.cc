#include "flow_steps.h"

namespace Embrittle {
namespace {
NodalVector moved(NodalVector start, const double share, const NodalVector &direction) {
  for (std::size_t i = 0; i < start.size(); ++i)
    start[i] += share * direction[i];
  return start;
}
} // namespace

template <int dim>
FlowSteps<dim>::FlowSteps(const ProblemContext<dim> &context)
    : discretization(context.discretization),
      precision(context.parameters.number("Time/Precision")) {
  context.state.add("displacement trend", State<dim>::Kind::nodal, trend, dim);
  context.state.add("plastic work", accepted_work);
  context.state.add("rate of plastic work", work_rate);
}

template <int dim>
void FlowSteps<dim>::begin(const Supports<dim> &supports, const double time, const double new_step,
                           const NodalVector &accepted, NodalVector &displacement) {
  const NodeSpace &nodes = discretization.nodes();
  const auto misfit = [&](const NodalVector &start) {
    NodalVector imposed = start;
    supports.impose_unscaled(time, imposed);
    return moved(imposed, -1, start);
  };
  step = new_step;
  has_lift = false;
  const NodalVector so_far = moved(displacement, -1, accepted);
  if (nodes.largest_magnitude(so_far, dim) == 0) {
    lift = misfit(accepted);
    const NodalVector gain = moved(lift, -1, misfit(moved(accepted, 1, trend)));
    const double wanted = nodes.dot(lift, lift, dim), overlap = nodes.dot(lift, gain, dim);
    const double share = overlap > 0 ? overlap / nodes.dot(gain, gain, dim) : 0;
    if (share * overlap > 0.999 * wanted && share < 100)
      displacement = moved(accepted, share, trend);
    else
      has_lift = wanted > 1e-24 * nodes.dot(accepted, accepted, dim);
  }
  if (!has_lift)
    supports.impose_unscaled(time, displacement);
}

template <int dim>
void FlowSteps<dim>::accept(const NodalVector &accepted, const NodalVector &displacement,
                            const double plastic_work) {
  trend = moved(displacement, -1, accepted);
  work_rate = step > 0 ? std::max(plastic_work - accepted_work, 0.0) / step : 0;
  accepted_work = plastic_work;
}

template <int dim>
double FlowSteps<dim>::wanted_step(const NodalVector &accepted, const NodalVector &displacement,
                                   const double stress_error, const double elastic_energy,
                                   const double plastic_work) const {
  // Work beyond its trend shows the knee of the curve, where the load moves to other parts.
  const double surplus = plastic_work - accepted_work - step * work_rate;
  const NodeSpace &nodes = discretization.nodes();
  // The first row shows the elastic slope.
  const double weight = nodes.largest_magnitude(accepted, dim) > 0 ? 0.05 : 1;
  // The errors of the stress add up over the steps, which are of first order.
  const double error = std::max(
      20 * stress_error, surplus > 0 ? weight * surplus / (elastic_energy + plastic_work) : 0);
  const double motion = nodes.largest_magnitude(moved(displacement, -1, accepted), dim);
  if (step == 0 || error == 0 || motion == 0)
    return infinity;
  // A new mesh upsets the balance, by an amount that no shorter step would lessen.
  const double least = 5 * precision * nodes.largest_magnitude(displacement, dim) / motion;
  return step * std::max(std::sqrt(precision / error), least);
}

template <int dim>
void FlowSteps<dim>::check_for_collapse(const NodalVector &forces, const NodalVector &displacement,
                                        const double elastic_energy,
                                        const double plastic_work) const {
  const NodeSpace &nodes = discretization.nodes();
  if (plastic_work > 10 * elastic_energy &&
      nodes.largest_magnitude(displacement, dim) > 0.2 * discretization.specimen.longest_extent() &&
      nodes.dot(forces, displacement, dim) > 0.5 * plastic_work)
    throw Collapse();
}

template class FlowSteps<2>;
template class FlowSteps<3>;

} // namespace Embrittle
