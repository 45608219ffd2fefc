// Each field converges at the order of its elements, on meshes with hanging nodes.

#include <embrittle/problems/problems.h>

#include "support.h"

namespace Embrittle::Testing {
namespace {
using dealii::Point;
constexpr double pi = dealii::numbers::PI;

/// The error in L2 on the box, refined in one corner and then `n` times everywhere.
template <int dim>
using Experiment = std::function<double(Problems<dim> &)>;

template <int dim>
double error_after(Values values, const unsigned int degree, const int n,
                   const Experiment<dim> &experiment) {
  values["Solver/Polynomial degree"] = std::to_string(degree);
  values["Mesh refinement/Cells per length scale"] = "0.25";
  values.insert({"Dimension", dim == 2 ? "plane strain" : "3d"});
  const Parameters parameters = make_parameters(values);
  Problems<dim> problems(parameters, MPI_COMM_WORLD);
  int pass = 0;
  problems.change_mesh([&] {
    for (const auto &cell : problems.specimen.mesh.active_cell_iterators())
      if (pass <= n && cell->is_locally_owned() && (pass > 0 || cell->center().norm() < 0.6))
        cell->set_refine_flag();
    return pass++ <= n;
  });
  EXPECT_GT(dealii::Utilities::MPI::sum(problems.discretization.nodes().hanging_nodes.size(),
                                        MPI_COMM_WORLD),
            0U);
  return experiment(problems);
}

template <int dim>
void expect_optimal_order(const Values &values, const Experiment<dim> &experiment) {
  const int coarse = dim == 2 ? 1 : 0;
  for (const unsigned int degree : {1, 2}) {
    const double order = std::log2(error_after(values, degree, coarse, experiment) /
                                   error_after(values, degree, coarse + 1, experiment));
    EXPECT_GT(order, degree + 0.8) << "degree " << degree << " in " << dim << "D";
  }
}

template <int dim>
double l2_error(const Discretization<dim> &discretization, PointVector values,
                const std::function<double(const Point<dim> &)> &exact) {
  for (std::size_t p = 0; p < values.size(); ++p)
    values[p] = std::pow(values[p] - exact(discretization.points[p]), 2);
  return std::sqrt(discretization.integral(values));
}

/// In 2D, the solutions below are those on the plane z = 0.
template <int dim>
double z_of(const Point<dim> &x) {
  return dim == 3 ? x[dim - 1] : 0;
}

/// u_x = sin(2x) sin(3y) cos(2z), with lambda = mu = 1.
template <int dim>
void check_elasticity() {
  const std::string u = "sin(2*x) * sin(3*y) * cos(2*z)";
  expect_optimal_order<dim>(
      {{"Fracture/Model", "none"},
       {"Material/Young modulus", "2.5"},
       {"Material/Poisson ratio", "0.25"},
       {"Loading/Displacement", "all x: " + u + "; all y: 0" + (dim == 3 ? "; all z: 0" : "")},
       {"Loading/Body force",
        "y: -12 * cos(2*x) * cos(3*y) * cos(2*z); x: " + u +
            (dim == 3 ? " * 25; z: 8 * cos(2*x) * sin(3*y) * sin(2*z)" : " * 21")}},
      [](Problems<dim> &problems) {
        problems.elasticity().begin_step(0, 0);
        problems.elasticity().solve(problems.phase_field().degradation, 1e-10);
        PointVector u;
        problems.discretization.evaluate(problems.elasticity().displacement, dim, 0, &u, nullptr);
        return l2_error<dim>(problems.discretization, u, [](const Point<dim> &x) {
          return std::sin(2 * x[0]) * std::sin(3 * x[1]) * std::cos(2 * z_of(x));
        });
      });
}

/// phi = 0.5 + 0.1 cos(pi x) cos(pi y) cos(pi z), with Gc in proportion to 1 - x / 2.
template <int dim>
void check_phase_field() {
  expect_optimal_order<dim>({}, [](Problems<dim> &problems) {
    const auto wave = [](const Point<dim> &x) {
      return 0.1 * std::cos(pi * x[0]) * std::cos(pi * x[1]) * std::cos(pi * z_of(x));
    };
    const double energy = 2.7, length = 0.2;
    PointVector driving, factors;
    for (const Point<dim> &x : problems.discretization.points) {
      const double factor = 1 - x[0] / 2, phi = 0.5 + wave(x);
      const double divergence =
          -dim * pi * pi * factor * wave(x) +
          0.05 * pi * std::sin(pi * x[0]) * std::cos(pi * x[1]) * std::cos(pi * z_of(x));
      driving.push_back(energy * (factor * phi / length - length * divergence) / (2 * (1 - phi)));
      factors.push_back(factor);
    }
    PhaseField<dim> &phase_field = problems.phase_field();
    phase_field.begin_step(0, 0);
    phase_field.drive(driving);
    phase_field.embrittle(factors);
    phase_field.solve(1e-10);
    PointVector phi;
    problems.discretization.evaluate(phase_field.field, 1, 0, &phi, nullptr);
    return l2_error<dim>(problems.discretization, phi,
                         [&](const Point<dim> &x) { return 0.5 + wave(x); });
  });
}

/// C = (1 + t) exp(x y) (2 + sin(2x) cos(y) cos(2z)), where x y = V_H sigma_H / RT and D = 1.
template <int dim>
class ManufacturedDiffusion : public Diffusion<dim> {
public:
  using Diffusion<dim>::Diffusion;

  static double profile(const Point<dim> &x) {
    return std::exp(x[0] * x[1]) *
           (2 + std::sin(2 * x[0]) * std::cos(x[1]) * std::cos(2 * z_of(x)));
  }

  double source(const Point<dim> &point, const double time) const override {
    const double x = point[0], y = point[1];
    const double drift = 2 * y * std::cos(2 * x) * std::cos(y) - x * std::sin(2 * x) * std::sin(y);
    return profile(point) - (1 + time) * std::exp(x * y) * std::cos(2 * z_of(point)) *
                                (drift - (dim == 3 ? 9 : 5) * std::sin(2 * x) * std::cos(y));
  }
};

template <int dim>
void check_diffusion() {
  const std::string profile = "exp(x*y) * (2 + sin(2*x) * cos(y) * cos(2*z))";
  replace_problem<Diffusion, ManufacturedDiffusion>();
  expect_optimal_order<dim>(
      {{"Hydrogen/Diffusivity", "1"},
       {"Hydrogen/Stress smoothing", "0"},
       {"Hydrogen/Initial concentration", profile},
       {"Hydrogen/Boundary concentration", "all: (1 + t) * " + profile}},
      [](Problems<dim> &problems) {
        PointVector stress, concentration;
        for (const Point<dim> &x : problems.discretization.points)
          stress.push_back(x[0] * x[1] * gas_constant * 300 / 2000);
        Diffusion<dim> &diffusion = problems.diffusion();
        diffusion.initialise();
        for (const double time : {0.1, 0.2}) {
          diffusion.begin_step(time, 0.1);
          diffusion.solve(stress, 1e-10, 1e-10);
          diffusion.accept_step();
        }
        problems.discretization.evaluate_by_cell(diffusion.concentration(), concentration);
        return l2_error<dim>(problems.discretization, concentration, [](const Point<dim> &x) {
          return 1.2 * ManufacturedDiffusion<dim>::profile(x);
        });
      });
  replace_problem<Diffusion, Diffusion>();
}

TEST(Manufactured, Elasticity) {
  check_elasticity<2>();
  check_elasticity<3>();
}

TEST(Manufactured, PhaseField) {
  check_phase_field<2>();
  check_phase_field<3>();
}

TEST(Manufactured, Diffusion) {
  check_diffusion<2>();
  check_diffusion<3>();
}
} // namespace
} // namespace Embrittle::Testing
