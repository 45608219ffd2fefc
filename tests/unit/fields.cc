// Named fields, in each layout and as deal.II has them, on a mesh with hanging nodes.

#include <embrittle/discretization/deal_ii_field.h>
#include <embrittle/problems/problems.h>

#include "support.h"

#include <deal.II/base/function_parser.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

namespace Embrittle::Testing {
namespace {

/// Has x y + 3 x in each layout, and (x, y, z) as a vector.
template <int dim>
struct Bilinear {
  const Parameters parameters = make_parameters(
      {{"Dimension", dim == 2 ? "plane strain" : "3d"}, {"Fracture/Model", "none"}});
  Problems<dim> problems{parameters, MPI_COMM_WORLD};
  const Discretization<dim> &discretization = problems.discretization;
  std::vector<double> on_nodes, on_cells, on_points, positions;

  static double exact(const dealii::Point<dim> &x) { return x[0] * x[1] + 3 * x[0]; }

  Bilinear() {
    bool is_first = true;
    problems.change_mesh([&] {
      for (const auto &cell : discretization.specimen.mesh.active_cell_iterators())
        if (is_first && cell->is_locally_owned() && cell->center().norm() < 0.6)
          cell->set_refine_flag();
      return std::exchange(is_first, false);
    });
    for (const auto &x : discretization.node_positions) {
      on_nodes.push_back(exact(x));
      for (unsigned int d = 0; d < dim; ++d)
        positions.push_back(x[d]);
    }
    on_cells = discretization.by_cell(on_nodes);
    for (const auto &x : discretization.points)
      on_points.push_back(exact(x));
    problems.fields().offer("nodes", Layout::nodes, on_nodes);
    problems.fields().offer("cells", Layout::cell_nodes, on_cells);
    problems.fields().offer("points", Layout::points, on_points);
    problems.fields().offer("positions", Layout::nodes, positions, dim);
  }
};

void expect_same(const std::vector<double> &found, const std::vector<double> &expected) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i)
    ASSERT_NEAR(found[i], expected[i], 1e-10);
}

template <int dim>
double distance_from(const DealIIField<dim> &field, const std::string &formula) {
  const dealii::FunctionParser<dim> function(formula);
  const auto &mesh = field.dof_handler.get_triangulation();
  dealii::Vector<double> errors(mesh.n_active_cells());
  dealii::VectorTools::integrate_difference(field.mapping, field.dof_handler, field.vector,
                                            function, errors, dealii::QGauss<dim>(4),
                                            dealii::VectorTools::L2_norm);
  return dealii::VectorTools::compute_global_error(mesh, errors, dealii::VectorTools::L2_norm);
}

template <int dim>
void check_layouts() {
  const Bilinear<dim> sample;
  for (const char *name : {"nodes", "cells", "points"}) {
    const Field<dim> &field = sample.problems.fields()[name];
    expect_same(field.at_points(), sample.on_points);
    expect_same(field.at_nodes(), sample.on_nodes);
    expect_same(field.at_cell_nodes(), sample.on_cells);

    DealIIField<dim> copy(field);
    EXPECT_LT(distance_from(copy, "x * y + 3 * x"), 1e-10) << name;
    copy.vector.zero_out_ghost_values();
    dealii::VectorTools::interpolate(copy.mapping, copy.dof_handler,
                                     dealii::FunctionParser<dim>("2 * x * y + 6 * x"), copy.vector);
    std::vector<double> doubled = field.values();
    for (double &value : doubled)
      value *= 2;
    expect_same(copy.values(), doubled);
  }
  const DealIIField<dim> vector(sample.problems.fields()["positions"]);
  EXPECT_LT(distance_from(vector, dim == 2 ? "x; y" : "x; y; z"), 1e-10);
  expect_same(vector.values(), sample.positions);
  EXPECT_LT(distance_from(DealIIField<dim>(sample.problems.fields()["temperature"]), "300"), 1e-10);
}

TEST(Fields, AgreeInEveryLayoutAndInDealII) {
  check_layouts<2>();
  check_layouts<3>();
}

/// The slope of |x - 3/4| jumps by 2 on a line of length 1, between cells of the diameter h.
/// Kelly's estimate gives each side h / 24 times the integral of that jump squared.
TEST(Fields, ServeKellysEstimate) {
  Bilinear<2> sample;
  for (std::size_t i = 0; i < sample.on_nodes.size(); ++i)
    sample.on_nodes[i] = std::abs(sample.discretization.node_positions[i][0] - 0.75);
  const DealIIField<2> field(sample.problems.fields()["nodes"]);
  dealii::Vector<float> errors(sample.problems.specimen.mesh.n_active_cells());
  dealii::KellyErrorEstimator<2>::estimate(field.mapping, field.dof_handler, dealii::QGauss<1>(3),
                                           {}, field.vector, errors);
  EXPECT_NEAR(
      dealii::Utilities::MPI::sum<double>(errors.norm_sqr(), MPI_COMM_WORLD),
      2 * M_SQRT2 * largest_value(sample.discretization.cell_sizes, MPI_COMM_WORLD) / 24 * 4, 1e-6);
}

TEST(Layouts, AVectorOfAnotherLayoutIsRefused) {
  Bilinear<2> sample;
  const Field<2> &wrong = sample.problems.fields().offer("wrong", Layout::points, sample.on_nodes);
  EXPECT_THROW(wrong.at_points(), std::logic_error);
#ifdef DEBUG
  const Discretization<2> &discretization = sample.discretization;
  dealii::deal_II_exceptions::disable_abort_on_exception();
  PointVector values;
  EXPECT_ANY_THROW(discretization.integral(sample.on_nodes));
  EXPECT_ANY_THROW(discretization.evaluate(sample.on_points, 1, 0, &values, nullptr));
  EXPECT_ANY_THROW(discretization.nodes().complete(sample.on_nodes, 2));
  EXPECT_ANY_THROW(discretization.point_index(0, discretization.per_cell));
  EXPECT_ANY_THROW(discretization.node_index(discretization.n_cells(), 0));
#endif
}
} // namespace
} // namespace Embrittle::Testing
