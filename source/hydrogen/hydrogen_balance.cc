#include "hydrogen_balance.h"

#include "transport_operator.h"

namespace Embrittle {
namespace {
/// Null if a subclass has put in an operator of its own.
template <int dim>
TransportOperator<dim> *transport_operator_of(const LinearSystem<dim> &system) {
  return dynamic_cast<TransportOperator<dim> *>(system.field_operator.get());
}
} // namespace

template <int dim>
HydrogenBalance<dim>::HydrogenBalance(const Parameters &parameters, Stores<dim> &stores,
                                      Environment<dim> &environment, LinearSystem<dim> &system,
                                      LinearSolver<dim> &solver)
    : lattice(parameters, system.discretization), discretization(system.discretization),
      stores(stores), environment(environment), system(system), solver(solver) {
  system.field_operator = std::make_unique<TransportOperator<dim>>(discretization, lattice);
}

template <int dim>
void HydrogenBalance<dim>::setup() {
  lattice.setup();
  solver.reset(uses_multigrid);
}

template <int dim>
void HydrogenBalance<dim>::begin_step(const double new_effective_step) {
  effective_step = new_effective_step;
  if (effective_step > 0)
    choose_preconditioner();
  if (auto *transport = transport_operator_of(system))
    transport->find_fronts(accepted_activity);
}

/// Storage bounds the condition number, so multigrid pays only where hydrogen passes many nodes in
/// a step.
template <int dim>
void HydrogenBalance<dim>::choose_preconditioner() {
  constexpr double break_even = 15, hysteresis = 0.7; // nodes; each change costs a set-up
  double most = 0;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    most = std::max(most, lattice.diffusivities[c] / std::pow(discretization.cell_sizes[c], 2));
  const double nodes_passed =
      discretization.degree *
      std::sqrt(dealii::Utilities::MPI::max(most, discretization.communicator) * effective_step);
  if (uses_multigrid != (nodes_passed > (uses_multigrid ? hysteresis : 1) * break_even)) {
    uses_multigrid = !uses_multigrid;
    solver.reset(uses_multigrid);
  }
}

template <int dim>
SurfaceState HydrogenBalance<dim>::surface_state(const std::size_t node) const {
  const double solubility = lattice.surface_solubility[node],
               partition = lattice.surface_partition[node];
  if (lattice.thermal.at_nodes.empty())
    return {temperature, solubility, partition / solubility, partition * activity[node]};
  return {lattice.thermal.at_nodes[node], solubility / lattice.thermal.gauge[node],
          partition / solubility, partition * activity[node]};
}

template <int dim>
void HydrogenBalance<dim>::update_concentration() {
  const unsigned int *node_of = discretization.nodes().of_cell(0);
  CellNodeVector &amount = stores.lattice().amount;
  for (std::size_t i = 0; i < amount.size(); ++i)
    amount[i] = activity[node_of[i]] * lattice.partition[i];
}

template <int dim>
void HydrogenBalance<dim>::update_residual() {
  update_concentration();
  stores.follow_lattice(change, capacity);
  NodalVector &storage = system.nodal_term;
  environment.exchange([&](const std::size_t node) { return surface_state(node); }, inflow,
                       storage);
  for (std::size_t i = 0; i < lattice.thermal.gauge.size(); ++i)
    storage[i] *= lattice.thermal.gauge[i];
  for (std::size_t i = 0; i < crack_edges[0].size(); ++i) {
    inflow[i] += crack_edges[1][i] - crack_edges[0][i] * activity[i];
    storage[i] += crack_edges[0][i];
  }
  residual.assign(activity.size(), 0);
  const unsigned int *node_of = discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < change.size(); ++i) {
    const double rate = discretization.node_volumes[i] * (1 / effective_step);
    storage[node_of[i]] += rate * capacity[i] * lattice.partition[i];
    residual[node_of[i]] += rate * change[i];
  }
  system.field_operator->add_product(activity, residual);
  if (lattice.thermal.has_drift)
    lattice.thermal.add_drift(activity, residual);
  discretization.nodes().condense(residual, 1);
  for (std::size_t i = 0; i < residual.size(); ++i)
    residual[i] = inflow[i] + made[i] - residual[i];
}

/// A Galerkin step along the activity's constant mode, after which what has entered is what is
/// stored.
template <int dim>
void HydrogenBalance<dim>::restore_balance() {
  const NodeSpace &nodes = discretization.nodes();
  NodalVector mode(activity.size());
  for (std::size_t i = 0; i < nodes.n_owned; ++i)
    mode[i] = environment.is_held[i] != 0 ? 0 : 1;
  system.apply_whole(mode, correction);
  const double stiffness = nodes.dot(mode, correction, 1);
  const double shift = stiffness > 0 ? nodes.dot(mode, residual, 1) / stiffness : 0;
  for (std::size_t i = 0; i < activity.size(); ++i)
    activity[i] += shift * mode[i];
  update_residual();
}

template <int dim>
void HydrogenBalance<dim>::solve(const double reduction, const double tolerance) {
  constexpr double forcing = 0.01, last_step = 10; // the error after a step is far below that step
  constexpr unsigned int most_iterations = 300;    // a front of deep traps moves a node in each
  const NodeSpace &nodes = discretization.nodes();
  stores.prepare_traps(temperature, effective_step);
  environment.follow_surface();
  environment.hold([&](const std::size_t node) { return surface_state(node); }, activity);
  for (std::size_t i = 0; i < lattice.thermal.gauge.size(); ++i)
    activity[i] /= environment.is_held[i] != 0 ? lattice.thermal.gauge[i] : 1;
  nodes.complete(activity, 1);
  system.asymmetric_term = nullptr;
  if (lattice.thermal.has_drift)
    system.asymmetric_term = [&](const NodalVector &field, NodalVector &product) {
      lattice.thermal.add_drift(field, product);
    };
  system.is_fixed = environment.is_held;
  crack_edges = environment.crack_edges(lattice.conductivity, activity);
  if (auto *transport = transport_operator_of(system))
    transport->relieve_fronts();
  update_residual();

  const bool is_linear = !stores.has_traps() && !environment.has_inflows();
  const bool is_final = reduction <= tolerance;
  for (unsigned int iteration = 0;; ++iteration) {
    double energy = 0;
    for (std::size_t i = 0; i < activity.size(); ++i)
      energy += system.nodal_term[i] * activity[i] * activity[i];
    energy = dealii::Utilities::MPI::sum(energy, nodes.communicator);
    const double size = solver.solve(
        residual, correction, {is_linear ? reduction : forcing, tolerance * tolerance * energy});
    for (std::size_t i = 0; i < activity.size(); ++i)
      activity[i] += correction[i];
    if (is_linear && !is_final) {
      update_concentration();
      break;
    }
    update_residual();
    if (is_linear || size <= last_step * last_step * tolerance * tolerance * energy)
      break;
    if (iteration == most_iterations)
      throw NoConvergence("Newton's method for the hydrogen did not converge");
  }
  if (is_final)
    restore_balance();
}

template <int dim>
NodalVector HydrogenBalance<dim>::entering() const {
  NodalVector result = inflow;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] -= environment.is_held[i] != 0 ? residual[i] : 0;
  return result;
}

template <int dim>
std::array<double, 2> HydrogenBalance<dim>::throughput() const {
  std::array<double, 2> sums{};
  for (const double flow : entering())
    sums[flow > 0 ? 0 : 1] += std::abs(flow);
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), 2, MPI_DOUBLE, MPI_SUM, discretization.communicator);
  return sums;
}

template <int dim>
void HydrogenBalance<dim>::add_response_to(const NodalVector &rates) {
  constexpr double reduction = 0.1; // enough for an estimate
  solver.solve(rates, correction, {reduction});
  const unsigned int *node_of = discretization.nodes().of_cell(0);
  for (std::size_t i = 0; i < lattice.partition.size(); ++i)
    stores.lattice().amount[i] += correction[node_of[i]] * lattice.partition[i];
  stores.prepare_traps(temperature, effective_step);
  stores.follow_lattice(change, capacity);
}

template class HydrogenBalance<2>;
template class HydrogenBalance<3>;
} // namespace Embrittle
