#pragma once

#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/field_operator.h>

namespace Embrittle {

/// The matrix of a Newton step, as a problem describes it to the solver.
template <int dim>
struct LinearSystem {
  const Discretization<dim> &discretization;
  unsigned int n_components;
  std::unique_ptr<FieldOperator<dim>> field_operator;

  /// A diagonal that acts on a complete field, like the operator. Empty if there is none.
  NodalVector nodal_term{};
  /// The entries that a correction leaves alone.
  Mask is_fixed{};
  /// Condensed weights of means that a correction leaves alone.
  std::vector<NodalVector> fixed_means{};

  std::size_t size() const { return discretization.nodes().n_local * n_components; }
  std::size_t owned_size() const { return discretization.nodes().n_owned * n_components; }

  /// Completes `field`, and gives the condensed product. Fixed entries are treated like any other.
  void apply(NodalVector &field, NodalVector &product) const {
    discretization.nodes().complete(field, n_components);
    product.resize(size());
    if (nodal_term.empty())
      std::fill(product.begin(), product.end(), 0.0);
    else
      std::transform(field.begin(), field.end(), nodal_term.begin(), product.begin(),
                     std::multiplies<>());
    field_operator->add_product(field, product);
    discretization.nodes().condense(product, n_components);
  }
};

} // namespace Embrittle
