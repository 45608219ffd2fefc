#pragma once

#include <embrittle/input/expression.h>
#include <embrittle/mesh_files/coarse_parts.h>

#include <deal.II/grid/tria.h>

namespace Embrittle {

template <int dim>
class DrawnCracks;
template <int dim>
class SlitTips;

/// A part of the specimen that a case names: some boundary faces, some cells, or some points.
template <int dim>
struct Place {
  /// What it is made of.
  enum class Kind {
    boundary, ///< faces
    region,   ///< cells
    points,   ///< each stands for the nearest node
    defects   ///< wherever the condition of initial damage holds, and along the cracks
  };

  Kind kind = Kind::boundary;             ///< of this one
  std::string name;                       ///< as the case has it
  std::string parameter;                  ///< the path of the parameter that names this place
  bool is_everywhere = false;             ///< it is `all`
  bool is_pin = false;                    ///< a displacement holds only its mean
  std::set<unsigned int> ids;             ///< boundary or material ids
  std::optional<Expression> condition;    ///< if the case defines it by one
  std::vector<dealii::Point<dim>> points; ///< of Kind::points
  std::shared_ptr<const DrawnCracks<dim>> cracks = nullptr; ///< of the defects
  /// If set, a boundary is the last `stretch` of each slit.
  std::shared_ptr<const SlitTips<dim>> tips = nullptr;
  double stretch = 0; ///< in mm
  /// If set, conditions on nodes hold here and on the boundary, and only forces go by the `points`.
  std::shared_ptr<const CoarseParts<dim>> parts = nullptr;
};

/// @cond
/// Decides which cells or faces lie where a condition holds.
///
/// The coarsest ancestor on which the condition does not vary decides for all its descendants, so
/// a place keeps its shape under refinement, and `y > 0.999` never creeps round a corner.
template <int dim>
class ConditionOnMesh {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  enum class Verdict { outside, inside, mixed };
  static constexpr unsigned int whole_cell = 2 * dim;

  /// Cells no larger than `resolution` are judged by their centres.
  ConditionOnMesh(const Expression &condition, const double resolution)
      : condition(condition), resolution(resolution) {}

  /// For face number `part` of the cell, or for the `whole_cell`.
  Verdict judge(const Cell &cell, unsigned int part);
  bool contains(const Cell &cell, unsigned int part);

private:
  const Expression &condition;
  double resolution;
  std::map<std::array<int, 3>, Verdict> verdicts;

  bool holds_at_centre(const Cell &cell, unsigned int part) const;
};

/// @endcond

/// The length of the longest edge.
template <int dim>
double cell_size(const typename dealii::Triangulation<dim>::cell_iterator &cell);

/// The point of the straight-sided cell with the given coordinates on the unit cell.
template <int dim>
dealii::Point<dim> point_in_cell(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                                 const dealii::Point<dim> &unit);

/// The points of a regular grid on the unit cell, from `margin` to 1 - `margin`.
template <int dim>
std::vector<dealii::Point<dim>> unit_lattice(unsigned int points_per_edge, double margin);

} // namespace Embrittle
