#include "flow_steps.h"

#include "discretization/tensor_fields.h"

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
  context.state.add("displacement trend", State<dim>::Kind::nodal, increment, dim);
  context.state.add("plastic work density", State<dim>::Kind::strain, first_work_density);
  context.state.allow_missing("plastic work density");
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
  // The last step is a guide if it moved the supports the same way, and not vastly less.
  constexpr double parallel = 0.999, longest_share = 100, rounding = 1e-12;
  step = new_step;
  has_lifting = false;
  n_times_given_way = 0;
  const NodalVector so_far = moved(displacement, -1, accepted);
  if (nodes.largest_magnitude(so_far, dim) == 0) {
    lifting = misfit(accepted);
    const NodalVector gain = moved(lifting, -1, misfit(moved(accepted, 1, increment)));
    const double wanted = nodes.dot(lifting, lifting, dim), overlap = nodes.dot(lifting, gain, dim);
    const double share = overlap > 0 ? overlap / nodes.dot(gain, gain, dim) : 0;
    if (share * overlap > parallel * wanted && share < longest_share)
      displacement = moved(accepted, share, increment);
    else
      has_lifting = wanted > rounding * rounding * nodes.dot(accepted, accepted, dim);
  }
  if (!has_lifting)
    supports.impose_unscaled(time, displacement);
}

template <int dim>
void FlowSteps<dim>::accept(const NodalVector &accepted, const Elasticity<dim> &elasticity) {
  const double plastic_work = elasticity.plastic_work;
  increment = moved(elasticity.displacement, -1, accepted);
  std::copy(elasticity.plastic_work_density.begin(), elasticity.plastic_work_density.end(),
            first_work_density.begin());
  work_rate = step > 0 ? std::max(plastic_work - accepted_work, 0.0) / step : 0;
  accepted_work = plastic_work;
}

template <int dim>
double FlowSteps<dim>::wanted_step(const NodalVector &accepted, const NodalVector &displacement,
                                   const double stress_error, const double elastic_energy,
                                   const double plastic_work) const {
  constexpr double knee_weight =
      0.05; // the first step counts fully, as its row shows the elastic slope
  constexpr double n_adding_up = 20; // steps of first order, whose errors of the stress add up
  constexpr double least_motion =
      5; // times the precision: no shorter step lessens a new mesh's upset
  // Work beyond its extrapolation shows the knee of the curve, where the load moves to other parts.
  const double surplus = plastic_work - accepted_work - step * work_rate;
  const NodeSpace &nodes = discretization.nodes();
  const double weight = nodes.largest_magnitude(accepted, dim) > 0 ? knee_weight : 1;
  const double error =
      std::max(n_adding_up * stress_error,
               surplus > 0 ? weight * surplus / (elastic_energy + plastic_work) : 0);
  const double motion = nodes.largest_magnitude(moved(displacement, -1, accepted), dim);
  if (step == 0 || error == 0 || motion == 0)
    return infinity;
  const double least =
      least_motion * precision * nodes.largest_magnitude(displacement, dim) / motion;
  return step * std::max(std::sqrt(precision / error), least);
}

template <int dim>
void FlowSteps<dim>::check_for_collapse(const Elasticity<dim> &elasticity, const bool gives_way) {
  const NodeSpace &nodes = discretization.nodes();
  const NodalVector &displacement = elasticity.displacement;
  const double plastic_work = elasticity.plastic_work;
  // Small strains have no limit load if the material hardens, so the displacement must tell.
  constexpr double fully_plastic = 10, far = 0.2; // times the elastic energy; of the body's length
  if (!elasticity.has_finite_strains() &&
      plastic_work > fully_plastic * elasticity.elastic_energy &&
      nodes.largest_magnitude(displacement, dim) > far * discretization.specimen.longest_extent() &&
      is_driven_by_forces(elasticity))
    throw LimitLoad();
  // An iterate that is far from equilibrium may seem to give way, but not after each further flow.
  constexpr unsigned int n_telling = 4;
  if (!gives_way || (n_times_given_way > 0 && !has_flowed_on(elasticity)))
    return;
  work_when_giving_way = elasticity.plastic_work_density;
  if (++n_times_given_way == n_telling)
    throw LimitLoad();
}

template <int dim>
bool FlowSteps<dim>::is_driven_by_forces(const Elasticity<dim> &elasticity) const {
  return elasticity.is_plastic() &&
         discretization.nodes().dot(elasticity.applied_forces().at_nodes, elasticity.displacement,
                                    dim) > elasticity.plastic_work / 2;
}

template <int dim>
bool FlowSteps<dim>::has_flowed_on(const Elasticity<dim> &elasticity) const {
  // A yield plateau gives way too, but ends within the first of these strains.
  constexpr double with_finite_strains = 0.04, with_small_strains = 0.3;
  const double strain = elasticity.has_finite_strains() ? with_finite_strains : with_small_strains;
  // Most of the work must tell, as a sharp tip flows far under any load.
  PointVector balance = difference(elasticity.plastic_work_density, work_when_giving_way);
  for (std::size_t p = 0; p < balance.size(); ++p) {
    const double mises = std::sqrt(1.5) * deviator_of(tensor_at(elasticity.stress, p)).norm();
    balance[p] = balance[p] > strain * mises ? balance[p] : -std::abs(balance[p]);
  }
  return discretization.integral(balance) > 0;
}

template <int dim>
PointVector FlowSteps<dim>::work_of_step(const Elasticity<dim> &elasticity) const {
  PointVector work = elasticity.plastic_work_density;
  for (std::size_t p = 0; p < work.size(); ++p)
    work[p] = std::max(work[p] - first_work_density[p], 0.0);
  return work;
}

template class FlowSteps<2>;
template class FlowSteps<3>;

} // namespace Embrittle
