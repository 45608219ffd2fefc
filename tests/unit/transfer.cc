#include <embrittle/problems/problems.h>

#include "support.h"

#include <deal.II/grid/grid_tools.h>

namespace Embrittle::Testing {
namespace {

template <int dim>
void refine_and_coarsen(Problems<dim> &problems, const std::function<void()> &check) {
  for (const bool refines : {true, true, false, false}) {
    bool is_flagged = false;
    problems.change_mesh([&] {
      for (const auto &cell : problems.specimen.mesh.active_cell_iterators())
        if (!is_flagged && cell->is_locally_owned()) {
          if (!refines)
            cell->set_coarsen_flag();
          else if (cell->center()[0] < 0.7 * problems.specimen.bounds.upper_bound(0))
            cell->set_refine_flag();
        }
      return !std::exchange(is_flagged, true);
    });
    check();
  }
}

/// Expected: conservation of hydrogen, and C >= 0 as at the start.
TEST(Transfer, KeepsHydrogenAndItsSignOnACurvedMesh) {
  const Parameters parameters = make_parameters({{"Dimension", "axisymmetric"},
                                                 {"Geometry/Model", "notched bar"},
                                                 {"Hydrogen/Diffusivity", "1"},
                                                 {"Hydrogen/Initial concentration", "x > 2.5"}});
  Problems<2> problems(parameters, MPI_COMM_WORLD);
  problems.initialise();
  const CellNodeVector &concentration = problems.diffusion().concentration();
  const double total = problems.discretization.integral_by_cell(concentration);
  refine_and_coarsen(problems, [&] {
    EXPECT_NEAR(problems.discretization.integral_by_cell(concentration) / total, 1, 1e-12);
    for (const double value : concentration)
      ASSERT_GT(value, -1e-14);
  });
  // The total above is restored by scaling, which must have had next to nothing to do.
  EXPECT_LT(problems.state.largest_rescaling, 1e-4);
}

/// On straight-sided cells the transfer conserves by itself, also where it limits a rough field.
TEST(Transfer, NeedsNoScalingOnStraightCells) {
  for (const char *degree : {"1", "2"}) {
    const Parameters parameters =
        make_parameters({{"Dimension", "axisymmetric"}, {"Solver/Polynomial degree", degree}});
    Problems<2> problems(parameters, MPI_COMM_WORLD);
    CellNodeVector rough;
    problems.state.add("rough", State<2>::Kind::conserved, rough);
    const auto roughen = [&] {
      for (std::size_t i = 0; i < rough.size(); ++i)
        rough[i] = i % 7 == 0 ? 1 : 0;
    };
    roughen();
    refine_and_coarsen(problems, roughen);
    EXPECT_LT(problems.state.largest_rescaling, 1e-12) << "degree " << degree;
  }
}

/// Cells that move during the change of mesh stand for a transfer that loses hydrogen.
TEST(Transfer, RefusesToHideALoss) {
  const Parameters parameters = make_parameters({});
  Problems<2> problems(parameters, MPI_COMM_SELF);
  CellNodeVector amount;
  problems.state.add("amount", State<2>::Kind::conserved, amount);
  std::fill(amount.begin(), amount.end(), 1.0);
  auto &mesh = problems.specimen.mesh;
  unsigned int n_calls = 0;
  const auto shrink = [&] {
    if (n_calls++ == 0)
      mesh.set_all_refine_flags();
    else
      dealii::GridTools::scale(0.98, mesh);
    return n_calls == 1;
  };
  EXPECT_THROW(problems.change_mesh(shrink), RunError);
}

/// Expected: the linear field itself, which the elements hold exactly, and the history's range.
TEST(Transfer, KeepsLinearFieldsAndTheRangeOfTheHistory) {
  const Parameters parameters =
      make_parameters({{"Dimension", "3d"}, {"Mesh refinement/Cells per length scale", "0.25"}});
  Problems<3> problems(parameters, MPI_COMM_WORLD);
  const Discretization<3> &discretization = problems.discretization;
  const auto linear = [](const dealii::Point<3> &x) { return (x[0] + 2 * x[1] + 3 * x[2]) / 6; };
  PhaseField<3> &phase_field = problems.phase_field();
  for (std::size_t i = 0; i < phase_field.field.size(); ++i)
    phase_field.field[i] = linear(discretization.node_positions[i]);
  for (std::size_t p = 0; p < discretization.n_points(); ++p)
    phase_field.history[p] = discretization.points[p][1] > 0.4 ? 5 : 0;
  refine_and_coarsen(problems, [&] {
    for (std::size_t i = 0; i < phase_field.field.size(); ++i)
      ASSERT_NEAR(phase_field.field[i], linear(discretization.node_positions[i]), 1e-12);
    for (std::size_t c = 0; c < discretization.n_cells(); ++c)
      for (unsigned int q = 0; q < discretization.per_cell; ++q) {
        const std::size_t p = discretization.point_index(c, q);
        ASSERT_GE(phase_field.history[p], discretization.points[p][1] > 0.5 ? 5 : 0);
        ASSERT_LE(phase_field.history[p], 5);
      }
  });
}
} // namespace
} // namespace Embrittle::Testing
