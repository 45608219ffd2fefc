#include "effects.h"

namespace Embrittle {
namespace {
template <int dim>
void require_valid(const Problems<dim> &problems, const std::string &culprit,
                   const PointVector &values, const Range &range) {
  const Discretization<dim> &discretization = problems.discretization;
  share_errors(discretization.communicator, [&] {
    if (values.size() != discretization.n_points())
      throw RunError(culprit + " has " + std::to_string(values.size()) + " values for " +
                     std::to_string(discretization.n_points()) + " points. Give a PointVector.");
    for (std::size_t p = 0; p < values.size(); ++p)
      if (!range.contains(values[p]))
        throw InputError(culprit + " is " + format_number(values[p]) + " at " +
                         format_point(discretization.points[p]) + ". It must be " +
                         range.describe() + " everywhere.");
  });
}

template <int dim, std::size_t size>
void require_valid(const Problems<dim> &problems, const std::string &culprit,
                   const std::array<PointVector, size> &tensors, const Range &range) {
  for (const PointVector &component : tensors)
    require_valid(problems, culprit, component, range);
}

template <typename Combine>
void combine_into(PointVector &total, const PointVector &part, const Combine &combine) {
  std::transform(total.begin(), total.end(), part.begin(), total.begin(), combine);
}

template <std::size_t size, typename Combine>
void combine_into(std::array<PointVector, size> &total, const std::array<PointVector, size> &part,
                  const Combine &combine) {
  for (std::size_t s = 0; s < size; ++s)
    combine_into(total[s], part[s], combine);
}

template <typename Values, typename Combine>
void add_part(std::optional<Values> &total, std::optional<Values> part, const Combine &combine) {
  if (total && part)
    combine_into(*total, *part, combine);
  else if (part)
    total = std::move(part);
}

template <int dim, typename Values, typename Combine = std::plus<>>
std::optional<Values>
gather(const Problems<dim> &problems, std::optional<Values> (CoupledProblem<dim>::*effect)() const,
       const std::string &what, const Range &range = {}, const Combine &combine = {}) {
  std::optional<Values> total;
  for (const auto &[name, problem] : problems.coupled)
    if (std::optional<Values> part = ((*problem).*effect)()) {
      require_valid(problems, "The " + what + " of '" + name + "'", *part, range);
      add_part(total, std::move(part), combine);
    }
  return total;
}
} // namespace

template <int dim>
void Effects<dim>::hand_eigenstrain(Problems<dim> &problems) {
  if (auto strain = eigenstrain(problems))
    problems.elasticity().set_eigenstrain(std::move(*strain));
}

template <int dim>
void Effects<dim>::hand_hydrogen_source(Problems<dim> &problems) {
  const auto rates = hydrogen_source(problems);
  if (!rates)
    return;
  double largest = 0;
  for (const auto &coupled : problems.coupled)
    largest += coupled.problem->largest_hydrogen_source();
  problems.diffusion().set_extra_source(*rates, largest);
}

template <int dim>
void Effects<dim>::hand_toughness(Problems<dim> &problems) {
  if (!problems.phase_field().is_active())
    return;
  const PointVector &by_hydrogen = problems.diffusion().toughness_factor;
  auto factor = gather(problems, &CoupledProblem<dim>::toughness_factor, "toughness factor",
                       Range::positive(), std::multiplies<>());
  if (factor)
    combine_into(*factor, by_hydrogen, std::multiplies<>());
  problems.phase_field().embrittle(factor ? *factor : by_hydrogen);
}

template <int dim>
void Effects<dim>::hand_driving_energy(Problems<dim> &problems) {
  auto extra = gather(problems, &CoupledProblem<dim>::driving_energy, "driving energy");
  if (problems.elasticity().has_solid_models())
    add_part(extra, std::optional(problems.elasticity().driving_work), std::plus<>());
  if (extra)
    problems.phase_field().set_extra_drive(*extra);
  problems.phase_field().drive(problems.elasticity().driving_energy);
}

template <int dim>
std::optional<PointVector> Effects<dim>::hydrogen_source(const Problems<dim> &problems) {
  return gather(problems, &CoupledProblem<dim>::hydrogen_source, "hydrogen source");
}

template <int dim>
std::optional<PointTensors<dim>> Effects<dim>::initial_stress(const Problems<dim> &problems) {
  return gather(problems, &CoupledProblem<dim>::initial_stress, "initial stress");
}

template <int dim>
std::optional<PointTensors<dim>> Effects<dim>::held_stress(const Problems<dim> &problems) {
  std::optional<PointTensors<dim>> total;
  for (const auto &coupled : problems.coupled)
    if (coupled.problem->holds_initial_stress())
      add_part(total, coupled.problem->initial_stress(), std::plus<>());
  return total;
}

template <int dim>
std::optional<PointTensors<dim>> Effects<dim>::eigenstrain(const Problems<dim> &problems) {
  auto total = gather(problems, &CoupledProblem<dim>::eigenstrain, "eigenstrain");
  add_part(total, problems.initial_eigenstrain, std::plus<>());
  return total;
}

template struct Effects<2>;
template struct Effects<3>;
} // namespace Embrittle
