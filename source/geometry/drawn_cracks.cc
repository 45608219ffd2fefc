#include "drawn_cracks.h"

#include <boost/algorithm/string/predicate.hpp>

namespace Embrittle {

using namespace dealii;

template <int dim>
void DrawnCracks<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_text(
      path, "",
      "Sharp cracks that exist at the start, separated by ';'. A line or polyline is '(x, y), "
      "(x, y), ...', and in 3d runs through all z. 'ellipse (x, y, z), (ax, ay, az), (bx, by, bz)' "
      "has a centre and two half axes. They belong to the place 'defects'.");
}

template <int dim>
DrawnCracks<dim>::DrawnCracks(const Parameters &parameters, const Specimen<dim> &specimen)
    : entries(parameters.list(path)) {
  for (std::size_t crack = 0; crack < entries.size(); ++crack) {
    const std::string &entry = entries[crack];
    const auto refuse = [&](const std::string &cure) {
      parameters.fail(path, "cannot read '" + entry + "'. " + cure);
    };
    const bool is_ellipse = boost::istarts_with(entry, "ellipse");
    const auto texts = split(entry.substr(is_ellipse ? 7 : 0), ',');
    std::vector<Point<dim>> points;
    for (const std::string &text : texts) {
      const bool lacks_z = dim == 3 && !is_ellipse;
      if (lacks_z && (text.size() < 2 || split(text.substr(1, text.size() - 2), ',').size() != 2))
        refuse("Write the points of a line as (x, y): it runs through all z.");
      points.push_back(
          specimen.point(path, lacks_z ? text.substr(0, text.size() - 1) + ", 0)" : text));
    }

    if (!is_ellipse) {
      if (points.size() < 2 || std::adjacent_find(points.begin(), points.end()) != points.end())
        refuse("A line needs two points or more that differ, as in '(0, 1), (2, 1)'.");
      for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        const Tensor<1, dim> half = (points[i + 1] - points[i]) / 2;
        Tensor<1, dim> normal;
        normal[0] = half[1] / half.norm();
        normal[1] = -half[0] / half.norm();
        pieces.push_back({crack, points[i] + half, normal, half, {}});
      }
    } else if constexpr (dim == 3) {
      if (points.size() != 3 ||
          !(std::abs(points[1] * points[2]) < 0.01 * points[1].norm() * points[2].norm()))
        refuse("An ellipse needs its centre, and two half axes at a right angle.");
      const Tensor<1, dim> normal = cross_product_3d(points[1], points[2]);
      pieces.push_back({crack, points[0], normal / normal.norm(), points[1], points[2]});
    } else {
      refuse("An ellipse needs Dimension = 3d. Give a line.");
    }
  }
}

template <int dim>
bool DrawnCracks<dim>::Piece::covers(const Point<dim> &point, const double margin) const {
  const auto coordinate = [&](const Tensor<1, dim> &axis) {
    const double length = axis.norm();
    return length > 0 ? std::max(std::abs((point - centre) * axis) / length - margin, 0.0) / length
                      : 0;
  };
  return std::hypot(coordinate(first), coordinate(second)) <= 1;
}

template <int dim>
bool DrawnCracks<dim>::may_touch(const Point<dim> &centre, const double radius) const {
  return std::any_of(pieces.begin(), pieces.end(), [&](const Piece &piece) {
    return std::abs((centre - piece.centre) * piece.normal) <= radius &&
           piece.covers(centre, radius);
  });
}

template <int dim>
void DrawnCracks<dim>::cross(const Point<dim> &a, const Point<dim> &b,
                             const std::function<void(double, std::size_t)> &found) const {
  const double length = a.distance(b), rounding = 1e-6 * length;
  for (const Piece &piece : pieces) {
    const double from = (a - piece.centre) * piece.normal, to = (b - piece.centre) * piece.normal;
    if (std::min(from, to) > rounding || std::max(from, to) < -rounding ||
        std::abs(from - to) <= rounding)
      continue;
    const double share = std::clamp(from / (from - to), 0.0, 1.0);
    if (piece.covers(a + share * (b - a), rounding))
      found(share, piece.crack);
  }
}

template class DrawnCracks<2>;
template class DrawnCracks<3>;

} // namespace Embrittle
