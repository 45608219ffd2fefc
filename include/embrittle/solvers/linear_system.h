#pragma once

#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/field_operator.h>

namespace Embrittle {

/// The matrix of a Newton step, as a problem describes it to the solver. It is the sum of the
/// operator and the two terms.
template <int dim>
struct LinearSystem {
  const Discretization<dim> &discretization;          ///< that it lives on
  unsigned int n_components;                          ///< of the unknown, at each node
  std::unique_ptr<FieldOperator<dim>> field_operator; ///< must be set before a solve

  /// A diagonal that acts on a complete field, like the operator. Empty if there is none.
  NodalVector nodal_term{};
  /// The entries that a correction leaves alone. A solve needs size() of them, even if none is
  /// fixed.
  Mask is_fixed{};
  /// Condensed weights of means that a correction leaves alone.
  std::vector<NodalVector> fixed_means{};
  /// A further term that need not be symmetric, such as a drift. It adds its product with a
  /// complete field, without condensing. The preconditioner leaves it out, so it should not
  /// dominate. It is called on all ranks, so set it on all or on none.
  std::function<void(const NodalVector &field, NodalVector &product)> asymmetric_term{};

  /// As that, for a symmetric term that is not negative, such as one between distant nodes.
  std::function<void(const NodalVector &field, NodalVector &product)> symmetric_term{};

  /// Of a NodalVector of the unknown. Not collective.
  std::size_t size() const { return discretization.nodes().n_local * n_components; }
  /// Its first entries, which this rank owns. Not collective.
  std::size_t owned_size() const { return discretization.nodes().n_owned * n_components; }

  /// Completes `field`, and gives the condensed product. Fixed entries are treated like any other.
  /// It leaves out the two further terms. Collective.
  void apply(NodalVector &field, NodalVector &product) const { multiply(field, product, false); }
  /// As apply(), with those terms. Collective.
  void apply_whole(NodalVector &field, NodalVector &product) const {
    multiply(field, product, true);
  }

private:
  void multiply(NodalVector &field, NodalVector &product, const bool is_whole) const {
    AssertDimension(nodal_term.empty() ? size() : nodal_term.size(), size());
    discretization.nodes().complete(field, n_components);
    product.resize(size());
    if (nodal_term.empty())
      std::fill(product.begin(), product.end(), 0.0);
    else
      std::transform(field.begin(), field.end(), nodal_term.begin(), product.begin(),
                     std::multiplies<>());
    field_operator->add_product(field, product);
    if (is_whole && asymmetric_term)
      asymmetric_term(field, product);
    if (is_whole && symmetric_term)
      symmetric_term(field, product);
    discretization.nodes().condense(product, n_components);
  }
};

} // namespace Embrittle
