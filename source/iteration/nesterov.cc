#include "nesterov.h"

namespace Embrittle {
namespace {
void add_inertia(const double inertia, NodalVector &field, NodalVector &last) {
  for (std::size_t i = 0; i < field.size(); ++i) {
    const double plain = field[i];
    field[i] += inertia * (plain - std::exchange(last[i], plain));
  }
}
} // namespace

template <int dim>
Nesterov<dim>::Nesterov(Problems<dim> &problems) : problems(problems) {
  problems.state.add_iterate(State<dim>::Kind::nodal, last_field);
}

template <int dim>
void Nesterov<dim>::extrapolate(const NodalVector &start, const bool has_crack) {
  constexpr double gentle_delay = 3, gentle_limit = 0.8; // Nesterov's own sequence, capped
  const NodeSpace &nodes = problems.discretization.nodes();
  NodalVector &field = problems.phase_field().field;
  double agreement = 0;
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    agreement += (field[i] - start[i]) * (field[i] - last_field[i]);
  if (dealii::Utilities::MPI::sum(agreement, nodes.communicator) <= 0)
    restart();

  const double k = n_steps++;
  const double inertia =
      has_crack && k > 0
          ? std::min(k / (k + 2), extrapolation_reach / nodes.largest_difference(field, last_field))
          : std::min(k / (k + gentle_delay), gentle_limit);
  add_inertia(inertia, field, last_field);
  problems.phase_field().field_changed();
  if (has_crack)
    extrapolate_others(knows_others ? inertia : 0);
  knows_others = has_crack;
}

template <int dim>
void Nesterov<dim>::extrapolate_others(const double inertia) {
  // Where a crack closes, the displacement may not go that way at all, so it only gets the offer.
  if (Elasticity<dim> &elasticity = problems.elasticity(); elasticity.is_active()) {
    if (inertia > 0) {
      for (std::size_t i = 0; i < last_displacement.size(); ++i)
        last_displacement[i] = inertia * (elasticity.displacement[i] - last_displacement[i]);
      elasticity.suggest_step(last_displacement);
    }
    last_displacement = elasticity.displacement;
  }
  for (std::size_t f = 0; f < last_guesses.size() && problems.diffusion().is_active(); ++f) {
    NodalVector &field = *problems.diffusion().first_guesses()[f];
    last_guesses[f].resize(field.size());
    add_inertia(inertia, field, last_guesses[f]);
  }
}

template class Nesterov<2>;
template class Nesterov<3>;
} // namespace Embrittle
