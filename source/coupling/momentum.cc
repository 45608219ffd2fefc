#include <embrittle/coupling/momentum.h>

namespace Embrittle {

template <int dim>
Momentum<dim>::Momentum(const Discretization<dim> &discretization, State<dim> &state)
    : discretization(discretization) {
  state.add_iterate(State<dim>::Kind::nodal, last_result);
}

template <int dim>
double Momentum<dim>::push(const NodalVector &start, NodalVector &result, const double reach) {
  const NodeSpace &nodes = discretization.nodes();
  double agreement = 0;
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    agreement += (result[i] - start[i]) * (result[i] - last_result[i]);
  if (dealii::Utilities::MPI::sum(agreement, nodes.communicator) <= 0)
    restart();
  const double inertia = n_steps == 0
                             ? 0
                             : std::min(n_steps / (n_steps + 2.),
                                        reach / nodes.largest_difference(result, last_result));
  ++n_steps;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double plain = result[i];
    result[i] += inertia * (plain - std::exchange(last_result[i], plain));
  }
  return inertia;
}

template class Momentum<2>;
template class Momentum<3>;
} // namespace Embrittle
