#pragma once

#include <embrittle/geometry/geometry.h>

namespace Embrittle {

/// Builds a plane mesh from the blocks of its upper half.
class MirroredMesh {
public:
  using Point = dealii::Point<2>;
  /// The corners of a block's cells, by two indices.
  using Grid = std::vector<std::vector<Point>>;

  /// Blocks join where their points coincide.
  void add_block(const Grid &grid) { blocks.push_back(grid); }
  void add_rectangle(const std::vector<double> &x, const std::vector<double> &y);

  /// Moves y = 0 to `y_offset`. The halves stay apart where `slit_start` < x < `slit_end`.
  void create(dealii::Triangulation<2> &mesh, const double y_offset, const double slit_end,
              const double slit_start = -infinity) const {
    create(mesh, {1, -1}, y_offset, slit_end, slit_start);
  }

  /// The upper half alone, or for a `side` of -1 the lower one.
  void create_half(dealii::Triangulation<2> &mesh, const double side) const {
    create(mesh, {side}, 0, 0, 0);
  }

  /// Makes the boundary faces with both ends on a circle follow it, and returns them.
  static std::vector<dealii::Triangulation<2>::face_iterator>
  attach_circle(dealii::Triangulation<2> &mesh, const Point &centre, double radius,
                dealii::types::manifold_id id);

private:
  std::vector<Grid> blocks;

  void create(dealii::Triangulation<2> &mesh, const std::vector<double> &halves, double y_offset,
              double slit_end, double slit_start) const;
};

/// Of a bar about the y axis, from y = 0: its surface gets the boundary id 0, its bottom 1, its top
/// 2 and its axis 3.
void name_faces_of_bar(dealii::Triangulation<2> &mesh, double half_length);

/// Grid lines through each of the `breaks`, no more than `size` apart.
std::vector<double> grid_lines(const std::vector<double> &breaks, double size);

/// `n` + 1 fractions from 0 to 1, in a geometric progression that starts with a gap of `first`, or
/// evenly spaced if that is finer.
std::vector<double> graded_fractions(unsigned int n, double first);

/// Throws InputError unless the case has one of these Dimensions.
void require_dimension(const Parameters &parameters, const std::vector<std::string> &allowed);

} // namespace Embrittle
