// An operator's diagonal is that of its product.

#include <embrittle/problems/problems.h>

#include "support.h"

namespace Embrittle::Testing {
namespace {
template <int dim>
void expect_diagonal_of_product(const Discretization<dim> &discretization,
                                const FieldOperator<dim> &field_operator,
                                const unsigned int n_components) {
  const std::size_t size = discretization.nodes().n_local * n_components;
  NodalVector diagonal(size);
  field_operator.add_diagonal(diagonal);
  for (std::size_t i = 0; i < size; i += size / 100 + 1) {
    NodalVector unit(size), product(size);
    unit[i] = 1;
    field_operator.add_product(unit, product);
    EXPECT_NEAR(diagonal[i], product[i], 1e-12 * product[i]) << "entry " << i;
  }
}

/// The notched bar has cells that are skewed and curved.
template <int dim>
void check_diagonals(const char *dimension, const char *geometry, const char *degree) {
  const Parameters parameters = make_parameters({{"Dimension", dimension},
                                                 {"Geometry/Model", geometry},
                                                 {"Solver/Polynomial degree", degree}});
  const Problems<dim> problems(parameters, MPI_COMM_SELF);
  const Discretization<dim> &discretization = problems.discretization;
  const auto varying = [&](const double mean, const double phase) {
    PointVector values(discretization.n_points());
    for (std::size_t p = 0; p < values.size(); ++p)
      values[p] = mean + 0.1 * std::sin(p + phase);
    return values;
  };
  const PointVector conductivity = varying(1, 0), reaction = varying(2, 1), no_hoop;
  expect_diagonal_of_product(discretization,
                             *make_scalar_operator(discretization, conductivity, &reaction), 1);

  Stiffness isotropic{varying(1, 2), varying(2, 3), {}}, general;
  for (int s = 0; s < n_strain_components<dim>; ++s)
    for (int t = 0; t <= s; ++t)
      general.entries.push_back(varying(s == t ? 2 : 0.1, s + 7 * t));
  for (const Stiffness *stiffness : {&isotropic, &general})
    expect_diagonal_of_product(discretization,
                               *make_elastic_operator(discretization, *stiffness, no_hoop), dim);
}

TEST(Operators, HaveTheDiagonalsOfTheirProducts) {
  for (const char *degree : {"1", "2"}) {
    check_diagonals<2>("axisymmetric", "notched bar", degree);
    check_diagonals<3>("3d", "cracked plate", degree);
  }
}
} // namespace
} // namespace Embrittle::Testing
