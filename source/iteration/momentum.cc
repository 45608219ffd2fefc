#include "momentum.h"

namespace Embrittle {

template <int dim>
Momentum<dim>::Momentum(const Discretization<dim> &discretization, State<dim> &state)
    : discretization(discretization) {
  state.add_iterate(State<dim>::Kind::nodal, last_result);
}

template <int dim>
void Momentum<dim>::watch(const NodalVector &start, const NodalVector &result) {
  double agreement = 0;
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
    agreement += (result[i] - start[i]) * (result[i] - last_result[i]);
  if (dealii::Utilities::MPI::sum(agreement, discretization.communicator) <= 0)
    restart();
}

template <int dim>
void Momentum<dim>::add(const double inertia, NodalVector &result) {
  ++n_steps;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double plain = result[i];
    result[i] += inertia * (plain - std::exchange(last_result[i], plain));
  }
}

template <int dim>
void Momentum<dim>::push(const NodalVector &start, NodalVector &result) {
  watch(start, result);
  add(std::min(n_steps / (n_steps + 3.), 0.8), result);
}

template <int dim>
double Momentum<dim>::push(const NodalVector &start, NodalVector &result, const double reach) {
  watch(start, result);
  const double inertia =
      n_steps == 0
          ? 0
          : std::min(n_steps / (n_steps + 2.),
                     reach / discretization.nodes().largest_difference(result, last_result));
  add(inertia, result);
  return inertia;
}

template class Momentum<2>;
template class Momentum<3>;
} // namespace Embrittle
