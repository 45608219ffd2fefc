#include <embrittle/coupling/momentum.h>

namespace Embrittle {

template <int dim>
Momentum<dim>::Momentum(const Discretization<dim> &discretization, State<dim> &state)
    : discretization(discretization) {
  state.add_iterate(State<dim>::Kind::nodal, last_result);
}

template <int dim>
void Momentum<dim>::push(const NodalVector &start, NodalVector &result) {
  double agreement = 0;
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
    agreement += (result[i] - start[i]) * (result[i] - last_result[i]);
  if (dealii::Utilities::MPI::sum(agreement, discretization.communicator) <= 0)
    restart();
  // With more, a running crack outruns the refined cells and the solvers' warm starts.
  constexpr double cap = 0.8;
  const double inertia = std::min(n_steps / (n_steps + 3.), cap);
  ++n_steps;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] += inertia * (result[i] - std::exchange(last_result[i], result[i]));
}

template class Momentum<2>;
template class Momentum<3>;
} // namespace Embrittle
