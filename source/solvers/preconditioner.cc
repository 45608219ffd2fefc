#include "preconditioner.h"

#include "chebyshev.h"
#include "discretization/reduction.h"

#include <deal.II/lac/tridiagonal_matrix.h>

#include <random>

namespace Embrittle {
using namespace dealii;

template <int dim>
Preconditioner<dim>::Preconditioner(const LinearSystem<dim> &system, const bool use_multigrid,
                                    const EigenvalueEstimate estimate)
    : system(system), defect(system.size()), step(system.size()), product(system.size()) {
  update_diagonal();
  if (!use_multigrid)
    return;
  estimate_largest_eigenvalue(estimate == EigenvalueEstimate::quick ? 8 : 30);
  build_multigrid(estimate);

  const std::size_t n_means = system.fixed_means.size();
  if (n_means == 0)
    return;
  inverse_mean_coupling.reinit(n_means, n_means);
  for (std::size_t j = 0; j < n_means; ++j) {
    cycle(system.fixed_means[j], mean_responses.emplace_back());
    for (std::size_t i = 0; i <= j; ++i)
      inverse_mean_coupling(i, j) = inverse_mean_coupling(j, i) = system.discretization.nodes().dot(
          system.fixed_means[i], mean_responses[j], system.n_components);
  }
  inverse_mean_coupling.gauss_jordan();
}

template <int dim>
void Preconditioner<dim>::update_diagonal() {
  const NodeSpace &nodes = system.discretization.nodes();
  const std::size_t n = system.n_components;
  NodalVector &diagonal = inverse_diagonal;
  diagonal = system.nodal_term;
  diagonal.resize(system.size());
  system.field_operator->add_diagonal(diagonal);
  for (const unsigned int node : nodes.hanging_nodes)
    for (const auto &[master, weight] : nodes.masters(node))
      for (std::size_t c = 0; c < n; ++c)
        diagonal[master * n + c] += weight * weight * diagonal[node * n + c];
  nodes.send_to_owners(diagonal, n, VectorOperation::add);
  for (std::size_t i = 0; i < system.owned_size(); ++i)
    diagonal[i] = system.is_fixed[i] != 0 ? 0 : 1 / diagonal[i];
  for (const unsigned int node : nodes.hanging_nodes)
    std::fill_n(&diagonal[node * n], n, 0.0);
}

template <int dim>
void Preconditioner<dim>::build_multigrid(const EigenvalueEstimate estimate) {
  const NodeSpace &nodes = system.discretization.nodes();
  NodalVector diagonal_term = system.nodal_term;
  diagonal_term.resize(system.size());
  nodes.condense(diagonal_term, system.n_components);
  // Soft springs stand in for the fixed means, which may be all that holds the body.
  for (const NodalVector &weights : system.fixed_means)
    for (std::size_t i = 0; i < system.owned_size(); ++i)
      if (weights[i] != 0 && inverse_diagonal[i] > 0)
        diagonal_term[i] += 0.01 * std::abs(weights[i]) / inverse_diagonal[i];

  transfer.emplace(system.discretization, system.n_components);
  transfer->restrict_residual(diagonal_term, coarse);
  for (double &entry : coarse)
    entry = std::max(entry, 0.0);
  multigrid.emplace(system.discretization, system.n_components, *system.field_operator, coarse,
                    transfer->restrict_mask(system.is_fixed), estimate);
}

/// A few steps of Lanczos' method on the scaled operator.
template <int dim>
void Preconditioner<dim>::estimate_largest_eigenvalue(const unsigned int n_steps) {
  const NodeSpace &nodes = system.discretization.nodes();
  const std::size_t n = system.owned_size();
  NodalVector scale(n), current(system.size()), previous(system.size());
  std::minstd_rand random; // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must repeat
  for (std::size_t i = 0; i < n; ++i) {
    scale[i] = std::sqrt(inverse_diagonal[i]);
    current[i] = scale[i] > 0 ? static_cast<double>(random()) / std::minstd_rand::max() - 0.5 : 0;
  }
  TridiagonalMatrix<double> lanczos(n_steps, true);
  for (unsigned int k = 0; k < n_steps; ++k) {
    for (std::size_t i = 0; i < n; ++i)
      step[i] = scale[i] * current[i];
    system.apply(step, product);
    std::vector<double> sums = {local_dot(current, current, n), local_dot(step, product, n)};
    dealii::Utilities::MPI::sum(sums, nodes.communicator, sums);
    const double norm = std::sqrt(sums[0]), diagonal = sums[1] / sums[0];
    if (!(norm > 1e-8))
      break;
    for (std::size_t i = 0; i < n; ++i) {
      current[i] /= norm;
      previous[i] = scale[i] * product[i] / norm - diagonal * current[i] - norm * previous[i];
    }
    std::swap(previous, current);
    if (!std::isfinite(diagonal))
      break;
    lanczos(k, k) = diagonal;
    if (k > 0)
      lanczos(k - 1, k) = norm;
  }
  lanczos.compute_eigenvalues();
  // The estimate is from below, and must last while the coefficients change.
  largest_eigenvalue = 1.2 * std::max(1.0, lanczos.eigenvalue(n_steps - 1));
}

template <int dim>
void Preconditioner<dim>::cycle(const NodalVector &residual, NodalVector &correction) {
  const std::size_t n = system.owned_size();
  correction.assign(system.size(), 0);
  defect = residual;
  const ChebyshevSmoother smooth{inverse_diagonal, n, largest_eigenvalue, 2, step, product};
  const auto multiply = [&] { system.apply(step, product); };
  smooth(defect, correction, true, multiply);

  transfer->restrict_residual(defect, coarse);
  multigrid->apply(coarse, system.discretization.degree == 2);
  transfer->add_interpolated(coarse, correction);
  for (std::size_t i = 0; i < n; ++i)
    correction[i] *= inverse_diagonal[i] > 0 ? 1 : 0;

  system.apply(correction, product);
  for (std::size_t i = 0; i < n; ++i)
    defect[i] = residual[i] - product[i];
  smooth(defect, correction, false, multiply);
}

template <int dim>
void Preconditioner<dim>::project(NodalVector &vector, const std::vector<NodalVector> &measured,
                                  const std::vector<NodalVector> &removed) const {
  std::vector<double> amounts;
  for (const NodalVector &weights : measured)
    amounts.push_back(local_dot(weights, vector, system.owned_size()));
  if (!amounts.empty())
    dealii::Utilities::MPI::sum(amounts, system.discretization.communicator, amounts);
  for (std::size_t j = 0; j < removed.size(); ++j) {
    const double factor =
        std::inner_product(amounts.begin(), amounts.end(), &inverse_mean_coupling(j, 0), 0.0);
    for (std::size_t i = 0; i < system.owned_size(); ++i)
      vector[i] -= factor * removed[j][i];
  }
}

template <int dim>
void Preconditioner<dim>::apply(NodalVector &residual, NodalVector &correction) {
  const std::size_t n = system.owned_size();
  if (multigrid) {
    for (std::size_t i = 0; i < n; ++i)
      residual[i] = inverse_diagonal[i] > 0 ? residual[i] : 0;
    project(residual, mean_responses, system.fixed_means);
    cycle(residual, correction);
    project(correction, system.fixed_means, mean_responses);
  } else {
    correction.resize(system.size());
    for (std::size_t i = 0; i < n; ++i)
      correction[i] = inverse_diagonal[i] * residual[i];
  }
}

template class Preconditioner<2>;
template class Preconditioner<3>;
} // namespace Embrittle
