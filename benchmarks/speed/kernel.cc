// Times the product with the elastic operator, by the project's kernel and by deal.II's MatrixFree.
// Both have quadratic hexahedra, and moduli that differ from point to point.

#include <embrittle/driver/case.h>
#include <embrittle/problems/problems.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <iostream>

namespace {
using namespace dealii;
using namespace Embrittle;
constexpr int dim = 3;

template <typename Number>
Number modulus(const Point<dim, Number> &x) {
  return 1. + x[0] * x[1];
}

double motion(const Point<dim> &x, const unsigned int component) {
  return std::sin(x[0] + 2 * x[1] + component * x[2]);
}

/// The least of many.
double seconds_for(const std::function<void()> &product) {
  double least = infinity;
  for (int repeat = 0; repeat < 50; ++repeat) {
    const Timer timer;
    product();
    least = std::min(least, timer.wall_time());
  }
  return least;
}

struct Measure {
  double seconds, energy;
};

Measure own_kernel(const Discretization<dim> &discretization) {
  Stiffness stiffness;
  for (const Point<dim> &point : discretization.points)
    stiffness.mu.push_back(modulus(point));
  stiffness.lambda = stiffness.mu;
  const PointVector no_hoop;
  const LinearSystem<dim> system{discretization, dim,
                                 make_elastic_operator(discretization, stiffness, no_hoop)};
  NodalVector field(system.size()), product;
  for (std::size_t i = 0; i < field.size(); ++i)
    field[i] = motion(discretization.node_positions[i / dim], i % dim);
  const double seconds = seconds_for([&] { system.apply(field, product); });
  return {seconds, discretization.nodes().dot(field, product, dim)};
}

Measure matrix_free(const Triangulation<dim> &mesh) {
  using Field = LinearAlgebra::distributed::Vector<double>;
  using Cells = FEEvaluation<dim, 2, 3, dim, double>;
  DoFHandler<dim> dof_handler(mesh);
  dof_handler.distribute_dofs(FESystem<dim>(FE_Q<dim>(2), dim));
  AffineConstraints<double> no_constraints;
  no_constraints.close();
  MatrixFree<dim>::AdditionalData settings;
  settings.tasks_parallel_scheme = MatrixFree<dim>::AdditionalData::none;
  settings.mapping_update_flags |= update_quadrature_points;
  MatrixFree<dim> data;
  data.reinit(MappingQ1<dim>(), dof_handler, no_constraints, QGauss<1>(3), settings);

  Cells cells(data);
  Table<2, VectorizedArray<double>> mu(data.n_cell_batches(), cells.n_q_points);
  for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch) {
    cells.reinit(batch);
    for (unsigned int q = 0; q < cells.n_q_points; ++q)
      mu(batch, q) = modulus(cells.quadrature_point(q));
  }
  const auto lambda = mu;
  Field field, product;
  data.initialize_dof_vector(field);
  data.initialize_dof_vector(product);
  VectorTools::interpolate(
      dof_handler,
      FunctionFromFunctionObjects<dim>({[](const Point<dim> &x) { return motion(x, 0); },
                                        [](const Point<dim> &x) { return motion(x, 1); },
                                        [](const Point<dim> &x) { return motion(x, 2); }}),
      field);

  const double seconds = seconds_for([&] {
    product = 0;
    for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch) {
      cells.reinit(batch);
      cells.gather_evaluate(field, EvaluationFlags::gradients);
      for (unsigned int q = 0; q < cells.n_q_points; ++q) {
        const auto strain = cells.get_symmetric_gradient(q);
        auto stress = 2. * mu(batch, q) * strain;
        for (unsigned int d = 0; d < dim; ++d)
          stress[d][d] += lambda(batch, q) * trace(strain);
        cells.submit_symmetric_gradient(stress, q);
      }
      cells.integrate_scatter(EvaluationFlags::gradients, product);
    }
  });
  return {seconds, field * product};
}
} // namespace

int main(int argc, char **argv) try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Case input;
  for (const auto &[path, value] :
       std::map<std::string, std::string>{{"Dimension", "3d"},
                                          {"Fracture/Model", "none"},
                                          {"Material/Young modulus", "1"},
                                          {"Material/Poisson ratio", "0.3"}})
    input.settings.push_back({path, value, {"the benchmark", "", true}});
  const Parameters parameters = input.parameters();
  Problems<dim> problems(parameters, MPI_COMM_SELF);
  problems.change_mesh([&] {
    const bool is_coarse = problems.specimen.mesh.n_active_cells() < 4000;
    if (is_coarse)
      problems.specimen.mesh.set_all_refine_flags();
    return is_coarse;
  });
  const Measure own = own_kernel(problems.discretization);
  const Measure theirs = matrix_free(problems.specimen.mesh);
  std::cout << std::setprecision(15) << R"({"unknowns": )"
            << dim * problems.discretization.nodes().n_global << R"(, "lanes": )"
            << VectorizedArray<double>::size() << R"(, "own_seconds": )" << own.seconds
            << R"(, "matrix_free_seconds": )" << theirs.seconds << R"(, "energy_ratio": )"
            << own.energy / theirs.energy << "}\n";
  return 0;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
