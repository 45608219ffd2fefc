#include "stress_range.h"

namespace Embrittle {

template <int dim>
StressRange<dim>::StressRange(const ProblemContext<dim> &context)
    : discretization(context.discretization), system{discretization, 1,
                                                     make_scalar_operator(discretization,
                                                                          squared_depth, &ones)},
      solver(context.parameters, system) {
  context.state.add_iterate(State<dim>::Kind::nodal, potential);
}

template <int dim>
void StressRange<dim>::keep_followed(PointVector &range, const Diffusion<dim> &diffusion,
                                     const double cycle_time) {
  const double time = cycle_time / (2 * M_PI * diffusion.retardation());
  squared_depth.resize(range.size());
  double most_cells = 0;
  for (std::size_t p = 0; p < range.size(); ++p) {
    const std::size_t cell = discretization.cell_of_point(p);
    squared_depth[p] = diffusion.cell_diffusivities()[cell] * time;
    most_cells =
        std::max(most_cells, std::sqrt(squared_depth[p]) / discretization.cell_sizes[cell]);
  }
  if (std::exchange(needs_reset, false)) {
    ones.assign(range.size(), 1);
    solver.reset(discretization.degree *
                     dealii::Utilities::MPI::max(most_cells, discretization.communicator) >
                 15);
  }

  const auto [is_held, ignores_stress] = diffusion.held_nodes();
  const NodalVector at_nodes = discretization.recover_at_nodes(range);
  for (std::size_t i = 0; i < potential.size(); ++i)
    if (is_held[i] != 0)
      potential[i] = ignores_stress[i] != 0 ? at_nodes[i] : 0;
  system.is_fixed = is_held;

  NodalVector residual(potential.size()), product;
  discretization.integrate(&range, nullptr, residual, 1, 0);
  discretization.nodes().condense(residual, 1);
  system.apply(potential, product);
  std::transform(residual.begin(), residual.end(), product.begin(), residual.begin(),
                 std::minus<>());
  solver.solve(residual, product,
               {0.05, 1e-12 * discretization.nodes().dot(potential, product, 1)});
  std::transform(potential.begin(), potential.end(), product.begin(), potential.begin(),
                 std::plus<>());

  PointVector lost;
  discretization.evaluate(potential, 1, 0, &lost, nullptr);
  std::transform(range.begin(), range.end(), lost.begin(), range.begin(), std::minus<>());
}

template class StressRange<2>;
template class StressRange<3>;

} // namespace Embrittle
